// The answers to one call of a tabled relation.
#pragma once

#include "meta/copy.hpp"
#include "tables/generalizations.hpp"

namespace chrkanren {

// Which answers a tabled relation keeps.
enum class Preference : std::uint8_t { all, least, greatest };

// An answer is a copy of the values of the call's variables, with the whole store and the built-in
// constraints on them. With a preference, the last variable is the one to compare.
class AnswerTable {
 public:
  AnswerTable(Term relation, Preference preference, std::size_t variable_count);

  Term relation() const { return relation_; }
  bool keeps_best() const { return preference_ != Preference::all; }
  std::size_t size() const { return rows_.size(); }
  // The constraints in a fixed order, then the values. The first cell is nothing once superseded.
  Terms operator[](Row answer) { return rows_[answer]; }

  // Takes the branch's values for the list `variables`. In a large table the answer may wait for a
  // few more, while its place in the index is fetched.
  void add(Branch& branch, Term variables, CopyHasher& hasher);
  // Likewise for a row with no constraints and no variables.
  void add_ground(Terms row, CopyHasher& hasher);
  // Enters those that wait. Returns whether one was new.
  bool settle();
  // Returns false on failure, or if a better answer has come since.
  bool give(Branch& branch, Row answer, Term variables);
  // It is complete.
  void close() {
    rows_.close();
    general_ = nullptr;
    waiting_ = nullptr;
  }

 private:
  bool enter(Hash hash, Terms row);
  bool is_better(Term value, Term old) const;

  Term relation_;
  Preference preference_;
  Variants rows_;
  struct Waiting {
    Vec<Hash> hashes;
    Vec<Term> cells;
  };
  Waiting* waiting_ = nullptr;
  // From the first cell of a row to the same constraints in the order of their posting.
  Table<Term, Term> as_posted_;
  // The answers that have variables and no constraints. Their instances are not new.
  Generalizations* general_ = nullptr;
};

}  // namespace chrkanren
