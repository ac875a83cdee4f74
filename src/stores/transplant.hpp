// Copies what a store holds onto new variables, and runs no rule and no demon.
#pragma once

#include "machine/snapshot.hpp"
#include "state/attribute.hpp"

namespace chrkanren {

// Only what the constraints can reach is copied.
class Transplant {
 public:
  Transplant(const Substitution& source, Substitution& target) : source_(source), target_(target) {}

  // A list of arguments for each constraint. Their variables are under all that the old ones were,
  // but no stored constraint watches them.
  Term arguments_of(std::span<Constraint* const> constraints);

  // A value that it has met which may hold variables where no copy can reach them, as a closure
  // does; or nothing.
  Term opaque_value() const { return opaque_; }
  // The same, but only one that is a goal.
  Term opaque_goal() const { return opaque_goal_; }

 private:
  Term copy(Term term);
  const Suspension* copy(const Suspension* suspensions);
  const Attribution* copy(const Attribution& attribution);
  Demon* copy(const Demon& demon);

  const Substitution& source_;
  Substitution& target_;
  Table<Term, Term> twins_;  // of variables, and of lists of pairs that two suspensions share
  Table<Term, Demon*> demons_;
  Vec<Term> pending_;  // the variables whose suspensions have not been copied
  Term opaque_;
  Term opaque_goal_;
};

}  // namespace chrkanren
