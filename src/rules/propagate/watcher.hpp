// How stored constraints watch their variables, and what happens when one is bound.
#pragma once

#include "rules/store/store.hpp"

namespace chrkanren {

// A constraint watches every variable of a small argument. In a large one it watches only those
// that the rules can see, since no other could make a rule fire. If the rules can see all of a huge
// argument, that is watched by the range of its variables' ages (a `Lookout`), to avoid one
// suspension for each variable.
class Watcher {
 public:
  Watcher(Store& store, Unifier& unifier) : store_(store), unifier_(unifier) {}

  Constraint& store_and_watch(const Plan& plan, Terms arguments) {
    for (const Term argument : arguments) {
      if (!argument.known_ground()) return store_open(plan, arguments);
    }
    return store_.insert(substitution(), plan, arguments, true);
  }
  void watch_arguments(Constraint& constraint);
  // Watches every variable of the terms, however large they are.
  void watch_all(Constraint& constraint, Terms terms);

  // Leaves one wake-up for each constraint that a goal woke, oldest first, and refiles them.
  void prepare_to_wake(Vec<WakeUp>& wake_ups);

 private:
  struct Variables {
    Stack<Term, 16> each;
    Ages huge;  // of those that are not listed

    bool empty() const { return each.empty() && huge.empty(); }
  };

  Constraint& store_open(const Plan& plan, Terms arguments);
  Term collect(const Plan& plan, Term term, Reach reach, Variables& found) const;
  Term collect_compound(const Plan& plan, Term term, Reach reach, Variables& found) const;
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
