// Which variables a chain of constraints connects.
#pragma once

#include "rules/store/lookups.hpp"

namespace chrkanren {

// The variables that a copy shares with its original: those that are listed, and those of the
// names from before `first_new`. No chain passes through one.
class Sharing {
 public:
  explicit Sharing(Stamp first_new = 0) : first_new_(first_new) {}

  void list(Term variable) {
    if (!std::exchange(variables_[variable], true)) listed_.push_back(variable);
  }
  Terms listed() const { return listed_; }
  // The variables of a name count only once `keeps` has seen it.
  const Table<Term, bool>& variables() const { return variables_; }
  bool has(Term variable) const { return variables_.find(variable) != nullptr; }
  // Whether a term is a name that is shared.
  bool keeps(const Substitution& substitution, Term term);

 private:
  Stamp first_new_;
  Table<Term, bool> variables_;
  Vec<Term> listed_;
};

struct Links {
  // The unbound variables of a term, then those that are connected with them. None is shared.
  Vec<Term> variables;
  // What mentions them: in the store, oldest first, and on the shared variables.
  Vec<Constraint*> constraints;
  Vec<HeldSuspension> shared_suspensions;
};
Links links_of(Lookups& lookups, Term term, Sharing& sharing);

Vec<Term> linked_variables(Lookups& lookups, Term term);
// The unbound variables of `term` that have a built-in constraint, or are in a stored one.
Vec<Term> constrained_variables(Lookups& lookups, Term term);

}  // namespace chrkanren
