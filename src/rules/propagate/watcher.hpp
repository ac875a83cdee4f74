// How stored constraints watch their variables, and what happens when one is bound.
#pragma once

#include "rules/store/store.hpp"

namespace chrkanren {

// Every variable of a small argument is watched. Of a large one, only those that the rules can see:
// no other could make one of them fire. If they see all of a huge one, a lookout stands for
// suspensions.
class Watcher {
 public:
  Watcher(Store& store, Unifier& unifier) : store_(store), unifier_(unifier) {}

  Constraint& store_and_watch(const Plan& plan, Terms arguments);
  void watch_arguments(Constraint& constraint);
  // However large the terms are.
  void watch_all(Constraint& constraint, Terms terms);

  // Leaves one wake-up for each constraint that a goal woke, oldest first, and refiles them.
  void prepare_to_wake(Vec<WakeUp>& wake_ups);

 private:
  struct Variables {
    Stack<Term, 16> each;
    Ages huge;  // of those that are not listed

    bool empty() const { return each.empty() && huge.empty(); }
  };

  Term collect(const Plan& plan, Term term, Reach reach, Variables& found) const;
  Term collect_within(std::size_t limit, Term term, Variables& found) const;
  void collect_near(Term term, Reach reach, Variables& found) const;
  void watch_value(Constraint& constraint, Term value);
  void watch_each(Constraint& constraint, const Variables& variables);
  void watch(Constraint& constraint, Walked variable);
  bool may_look_out(const Plan& plan) const;
  void look_out(Constraint& constraint, Ages ages);

  Substitution& substitution() const { return unifier_.substitution; }

  Store& store_;
  Unifier& unifier_;
};

}  // namespace chrkanren
