// The paper's `propagate` and `match`, under the refined semantics: one constraint at a time is
// active, and tries its occurrences in order.
#pragma once

#include "goal/evaluator.hpp"
#include "rules/program.hpp"
#include "rules/store.hpp"

namespace chrkanren {

// (name argument ...)
inline Term as_term(const Plan& plan, Terms arguments) {
  return cons(plan.constraint->name, list_of(arguments));
}

inline bool is_disequality(const Constraint& constraint) {
  return constraint.plan().constraint->kind == Operator::Kind::disunify;
}

// What matching needs from the search, which lies above it.
class Supervisor {
 public:
  // Runs the rules on `==`. False only if the terms cannot be equal.
  virtual bool may_be_equal(Term a, Term b) = 0;
  // Called only when the propagator is observed.
  virtual void tried(const Rule& rule) = 0;
  virtual void fired(const Rule& rule, Term witnesses) = 0;

 protected:
  ~Supervisor() = default;
};

// Where an activation stands while the body of one of its rules runs.
struct Progress {
  Constraint* active;
  Ordinal occurrence;
  std::span<const Cell* const> partners;
};

// Why a rule does not fire on a stored constraint.
struct Obstacle {
  const Occurrence* occurrence;
  const Clause* clause;  // null if it has fired already
};

class Propagator {
 public:
  Propagator(const Program& program, Evaluator& evaluator, Linker& linker, Extent& extent,
             Supervisor& supervisor, bool is_observed)
      : program_(program),
        evaluator_(evaluator),
        linker_(linker),
        extent_(extent),
        supervisor_(supervisor),
        is_observed_(is_observed) {}

  Store store;

  // Each of these propagates until a rule with a body fires, and returns it with its variables in
  // the evaluator's registers; or else until the constraint comes to rest, and returns null.
  const Rule* post(const Plan& plan, Terms arguments);
  const Rule* wake(Constraint& constraint);
  const Rule* resume(const Progress& progress);
  // Stores an equation until one of its variables is bound.
  void put_off(TermPair equation);
  // Stores one of a group of constraints that have come to rest elsewhere, and puts it on the
  // agenda. The group begins at `first`. Rules that forget nothing count as having fired within it.
  void restore(const Plan& plan, Terms arguments, Serial first);

  // After a firing: what is left to do once the body has run. `active` is null if nothing is.
  Progress progress() const {
    return {stored_, ordinal_, std::span(partners_).first(partner_count_)};
  }
  // Whether the last constraint was removed by a rule, rather than coming to rest.
  bool was_removed() const { return removed_; }

  // Leaves one alarm for each constraint that a goal woke, oldest first, and refiles them.
  void prepare_to_wake(Vec<Alarm>& alarms);

  const Plan& plan_for(const Operator& constraint);
  // False if each of its rules lacks a partner.
  bool could_fire(const Operator& constraint) const;
  Vec<Obstacle> obstacles(Constraint& constraint);

 private:
  void activate(const Plan& plan, Terms arguments, Constraint* stored);
  const Rule* propagate(Candidates candidates);
  const Rule* exhaust(bool resuming);
  void fire();
  void come_to_rest();
  void store_active();

  bool match(bool resuming);
  bool match(const Template& pattern, Term term);
  bool match_all(const Vec<const Template*>& patterns, Terms arguments);
  bool join(std::size_t index, bool resuming);
  bool join_partner(std::size_t index, bool resuming);
  void link_rule();
  bool is_new_firing();
  Constraint& youngest_witness();
  const Clause* first_unmet(const Occurrence& whole);

  bool holds(const Step& guard);
  bool holds_with_new_variables(const Step& guard);
  bool predicate_holds(const Step& guard);
  bool constraint_holds(const Step& guard, Stamp first_bindable);
  bool equation_holds(const Step& guard, Stamp first_bindable);
  bool type_is_entailed(const Type& type, Term term);
  bool difference_is_entailed(Term a, Term b);

  void watch_variables(Constraint& constraint, Terms terms);
  void watch(Constraint& constraint, Walked variable);

  Substitution& substitution() const { return evaluator_.unifier.substitution; }

  const Program& program_;
  Evaluator& evaluator_;
  Linker& linker_;
  Extent& extent_;
  Supervisor& supervisor_;
  bool is_observed_;
  Table<Term, const Plan*> plans_without_rules_;

  // The active constraint. It is stored as late as possible, and often never.
  const Plan* plan_ = nullptr;
  Terms arguments_;
  Constraint* stored_ = nullptr;
  bool removed_ = false;
  bool watches_everything_ = false;
  Vec<Term> blockers_;

  // The match in hand.
  Ordinal ordinal_ = 0;
  const Occurrence* occurrence_ = nullptr;
  Vec<const Cell*> partners_;
  std::size_t partner_count_ = 0;
  Vec<Word> tuple_;  // to enter in the history, if not empty
  bool is_linked_ = false;
  Steps tries_ = 0;
};

}  // namespace chrkanren
