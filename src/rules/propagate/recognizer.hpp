// The recognize-act cycle of a production system, for the rules that wait their turn. It runs only
// when the other rules are at rest, and reads the constraints that have changed since it last did.
#pragma once

#include "rules/propagate/obstacles.hpp"

namespace chrkanren {

// A view of the running branch, whose conflict set lives in the store.
class Recognizer {
 public:
  Recognizer(Store& store, Evaluator& evaluator, Active& active, Matcher& matcher, RuleLinks& links,
             Supervisor* observer)
      : store_(store),
        evaluator_(evaluator),
        active_(active),
        matcher_(matcher),
        links_(links),
        observer_(observer) {}

  // Fires the match whose turn it is, and gives its rule with the variables in the evaluator's
  // registers. Null if none is due.
  const Rule* fire_next();
  // The constraints from `first` on have come to rest elsewhere, so their matches count as fired.
  void adopt(Serial first);
  void add_obstacles(Constraint& constraint, Vec<Obstacle>& found);

 private:
  void withdraw(Constraint& original);
  void enter(Constraint& constraint);
  void note_match(const PlannedWaiting& planned, const Tuple& tuple);
  void note_support(const PlannedEntrance& entrance, Tuple& tuple);
  void add_support(Match& match, const Tuple& tuple);
  void probe(Match& match);
  void review(Match& match);
  Term priority_of(const Match& match);
  void fire(Match& match, Term results, Term priority);

  Match& touch(const Match& match);
  bool holds(const PlannedOccurrence& planned, const Match& match, Terms arguments);
  bool passes(const PlannedOccurrence& planned, const Match& match, Term results);
  Vec<Constraint*> witnesses(const PlannedOccurrence& planned) const;
  bool is_within_reach(const Tuple& tuple) const;
  Term value_in(Slot slot) const {
    return capture(evaluator_.unifier.substitution.resolve(evaluator_.registers[slot]));
  }
  ConflictSet& conflict_set() { return store_.own_conflict_set(); }

  Store& store_;
  Evaluator& evaluator_;
  Active& active_;
  Matcher& matcher_;
  RuleLinks& links_;
  Supervisor* observer_;

  Vec<Match*> touched_;
  Serial first_ = 0;  // older constraints are passed over
};

}  // namespace chrkanren
