// The paper's `propagate`, under the refined semantics: one constraint at a time is active, and
// tries its occurrences in order.
#pragma once

#include "rules/compile/program.hpp"
#include "rules/propagate/recognizer.hpp"

namespace chrkanren {

// Where an activation stands while the body of one of its rules runs.
struct Progress {
  Constraint* active;
  Ordinal occurrence;
  std::span<const Cursor> partners;
};

class Propagator {
 public:
  Propagator(const Program& program, Evaluator& evaluator, Linker& linker, Extent& extent,
             Supervisor& supervisor, bool is_observed)
      : program_(program),
        evaluator_(evaluator),
        extent_(extent),
        observer_(is_observed ? &supervisor : nullptr),
        is_plain_(program.is_optimized() && !is_observed),
        begins_plainly_(program.uses(Technique::late_storage) && !program.has_waiting_rules()),
        supervisor_(supervisor),
        links_(evaluator, linker, extent),
        watcher_(store, evaluator.unifier),
        active_(store, watcher_, evaluator),
        guards_(evaluator, store, supervisor),
        matcher_(active_, store, evaluator, guards_, program) {}
  Propagator(const Propagator&) = delete;
  Propagator& operator=(const Propagator&) = delete;

  Store store;

  // Each of these propagates until a rule with a body fires, and returns it with its variables in
  // the evaluator's registers; or else until the constraint comes to rest, and returns null.
  const Rule* post(const Plan& plan, const Term* arguments);
  const Rule* wake(Constraint& constraint);
  const Rule* resume(const Progress& progress);
  // Stores an equation until one of its variables is bound.
  void put_off(TermPair equation);
  // Stores one of a group of constraints that have come to rest elsewhere, and puts it on the
  // agenda. The group begins at `first`. Rules that forget nothing count as having fired within it.
  void restore(const Plan& plan, Terms arguments, Serial first);

  // Follows the last `restore` of a group.
  void end_restoring(Serial first) {
    if (program_.has_waiting_rules()) recognizer().adopt(first);
  }
  // Like `post`, for the waiting match whose turn it is.
  const Rule* take_turn() { return recognizer().fire_next(); }

  // After a firing, the `Progress` to resume once the body has run. There is none if `active` is
  // null.
  Constraint* active() const { return active_.stored(); }
  Ordinal occurrence() const { return ordinal_; }
  std::span<const Partners> partners() const { return matcher_.partners(); }
  // While a guard runs: (name argument ...).
  Term active_term() const { return as_term(active_.plan(), active_.arguments()); }
  // Whether the last constraint was removed by a rule, rather than coming to rest.
  bool was_removed() const { return active_.is_removed(); }

  void prepare_to_wake(Vec<WakeUp>& wake_ups) { watcher_.prepare_to_wake(wake_ups); }

  const Plan& plan_for(const Operator& constraint);
  // False if each of its rules lacks a partner.
  bool could_fire(const Operator& constraint) const;
  Vec<Obstacle> obstacles(Constraint& constraint) {
    active_.begin(constraint);
    Vec<Obstacle> found = find_obstacles(matcher_, links_, constraint);
    recognizer().add_obstacles(constraint, found);
    return found;
  }

 private:
  Candidates candidates() const {
    return active_.plan().dispatch.select(evaluator_.unifier.substitution, active_.arguments(),
                                          evaluator_.consulted);
  }
  Recognizer recognizer() { return {store, evaluator_, active_, matcher_, links_, observer_}; }
  void begin_with_care();
  const Rule* propagate(Candidates rest);
  const Rule* propagate_again(Candidates rest);
  bool is_worth_trying(const PlannedOccurrence& planned) const;
  bool fire_until_a_body(const PlannedOccurrence& planned);
  const Rule* body_of(const PlannedOccurrence& planned);
  void fire(const Occurrence& occurrence);
  void report(const Occurrence& occurrence) const;

  const Program& program_;
  Evaluator& evaluator_;
  Extent& extent_;
  Supervisor* observer_;
  bool is_plain_;        // so an occurrence is tried only if it has a partner for each head
  bool begins_plainly_;  // so a constraint needs nothing before its first occurrence
  Supervisor& supervisor_;
  Table<Term, const Plan*> plans_without_rules_;
  Ordinal ordinal_ = 0;

  RuleLinks links_;
  Watcher watcher_;
  Active active_;
  Guards guards_;
  Matcher matcher_;
};

}  // namespace chrkanren
