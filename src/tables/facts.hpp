// A relation that is a list of rows.
#pragma once

#include <atomic>

#include "tables/outline.hpp"

namespace chrkanren {

struct Operator;
class Program;

// Queries in any thread share it, and add the indexes that they need.
class Facts {
 public:
  // Raises an exception unless `rows` is a list of lists of `width` terms.
  Facts(Term name, std::size_t width, Term rows);

  // Rows that have the same hash under some outline are chained in their order.
  struct Index;
  // The rows that might unify with a call.
  struct Cursor {
    Row row;
    const Index* index;  // null for every row
  };
  // The arguments are walked.
  Cursor look_up(const Unifier& unifier, const Program& program, Terms arguments);
  Row following(Cursor cursor) const;

  Terms row(Row row) const { return Terms(cells_).subspan(number_of(row) * width_, width_); }
  // Whether every cell is ground, and out of the reach of the program's rules on `==`.
  bool has_only_structure(const Program& program) {
    return structural_columns(program) == ~Parts{0};
  }

 private:
  // Columns in which only structure decides equality, under some program's rules on `==`.
  struct Structural {
    const Program* program;
    Parts columns;
  };

  void add_cell(Term cell, std::size_t column);
  Parts structural_columns(const Program& program);
  Parts columns_without_rules(const Program& program);
  const Index& index_on(Outline outline);
  const Index& add_index(Outline outline);
  bool has_few_rows(Cursor cursor) const;
  bool may_index(Outline outline) const;

  std::size_t width_;
  std::size_t height_ = 0;
  Vec<Term> cells_;
  Parts ground_columns_ = ~Parts{0};
  std::atomic<const Structural*> structural_ = nullptr;
  std::atomic<const Index*> indexes_ = nullptr;
};

const Operator* make_facts(Term name, std::size_t width, Term rows);

}  // namespace chrkanren
