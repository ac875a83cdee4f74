// The nodes of a decision tree. Each asks one question, and each of its edges tells some tests'
// results.
#pragma once

#include "compiler/head.hpp"

namespace chrkanren {

struct Edge {
  enum class Kind : std::uint8_t {
    unknown,
    pair,
    atom,
    other_atom,  // of `sort`
    variable,    // constrained to `sort`
    identical,   // or, of a guard, that it holds
    distinct
  };

  Kind kind;
  Term atom{};
  Sort sort = Sort::any;
};

enum class Result : std::uint8_t { passed, failed, unknown };

// What an edge says about a test that its question covers.
Result result_of(const Test& test, const Edge& edge);

// A `switch_on` for every test of one register, a `compare` for every test of two, or a guard.
class Question {
 public:
  explicit Question(const Test& first) : first_(first) {}

  bool covers(const Test& test) const;
  void add(const Test& covered);

  Vec<Edge> edges() const;
  // Fills in the node, and gives the exits for each edge.
  Vec<Exits> write(Emitter& emitter, Paths& paths, Instruction& node) const;

 private:
  Exits write_test(Emitter& emitter, Paths& paths, Instruction& node) const;

  Test first_;
  Vec<Term> atoms_;
  Table<Term, bool> has_atom_;
  Vec<Term> examples_;
  bool is_first_ = true;
};

}  // namespace chrkanren
