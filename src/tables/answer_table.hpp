// The answers to one call of a tabled relation.
#pragma once

#include "meta/copy.hpp"
#include "tables/discrimination_tree.hpp"
#include "tables/subsumption.hpp"
#include "tables/variants.hpp"

namespace chrkanren {

// Which answers a tabled relation keeps.
enum class Preference : std::uint8_t { all, least, greatest };
// The better value is the lesser.
std::weak_ordering compare_by(Preference preference, Term a, Term b);

// What a relation's tables have in common.
struct AnswerPolicy {
  Term name;
  Preference preference;
  // For a preference, from (chrkanren tables):
  Term solvable;  // the procedure for `Copy::may_be_solved`
  Term unbeaten;  // the relation (unbeaten name terms rival): the terms are no instance of the copy
};

// An answer is a copy of the values of the call's variables, with the whole store and the built-in
// constraints on them. With a preference the last value is the one to compare, and a better one
// replaces it in its row.
//
// A row's first cell is () if the answer is ground and has no constraints, and otherwise the pair
// of its normal form and its constraints. The values follow.
class AnswerTable {
 public:
  AnswerTable(const AnswerPolicy& policy, std::size_t variable_count)
      : policy_(policy), rows_(1 + variable_count) {}

  const AnswerPolicy& policy() const { return policy_; }
  bool keeps_best() const { return policy_.preference != Preference::all; }
  std::size_t size() const { return rows_.size(); }
  Terms operator[](Row answer) { return rows_[answer]; }

  // Takes the branch's values for the list `variables`. Gives the row that is new or has improved,
  // or none.
  Row add(Branch& branch, Term variables);
  // Likewise for the cells of a ground row.
  Row add_ground(const Extensions& extensions, Terms cells);
  // Whether the answer says nothing about the call's variables, so that it implies every other.
  bool is_unconditional(Row answer);
  // No answer will be added again.
  void close();

  // Unifies the list `variables` with an instance of the answer. Returns false on failure.
  bool give(Branch& branch, Row answer, Term variables);
  // Whether a better answer may hold of some instances of another.
  bool has_overlaps() const { return keeps_best() && tree_ != nullptr; }
  // The goal that rules those instances out, once the answer has been given.
  Term exclusions(Branch& branch, Row answer, Term variables);

 private:
  // Without the value to compare.
  Answer key_of(Terms cells) const {
    return {cells.subspan(1, cells.size() - (keeps_best() ? 2 : 1)),
            cells.front().is_nil() ? Term::nil() : cells.front().cdr()};
  }
  Row add_open(Branch& branch, std::span<Term> cells, Term constraints);
  Row enter(Row known, Hash hash, Terms cells);
  bool improves_on(Terms cells, Row known);
  bool is_subsumed(const Extensions& extensions, Terms cells, Row itself);
  Term copy_of(Row answer);

  const AnswerPolicy& policy_;
  Variants rows_;
  // The rows that may subsume another: those with variables and no constraints. With a preference,
  // every row, from the first that is not ground or has constraints.
  struct Tree {
    DiscriminationTree rows;
    Table<Word, Term> copies;
  };
  Tree* tree_ = nullptr;
};

}  // namespace chrkanren
