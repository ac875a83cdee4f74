// A rule that waits its turn: one with a priority, an absence or an aggregate.
#pragma once

#include "rules/compile/rule.hpp"

namespace chrkanren {

// A `none-of`, a `sum-of` or an `all-of`.
struct Aggregate {
  enum class Kind : std::uint8_t { none, sum, all };

  Kind kind;
  Clause whole;           // for its text
  Vec<Clause> clauses{};  // of a sum or a list, the last is an equation that sets `value`
  Slot value = 0;
  Slot result = 0;
  const Occurrence* probe = nullptr;  // finds its tuples, given the values of a match

  bool has_result() const { return kind != Kind::none; }
};

// The rule's own clauses are its outer heads, and the guards that need not wait for an aggregate.
struct Waiting {
  // The occurrence of a head. That of an aggregate's head joins it with the outer heads, which have
  // the first places.
  struct Entrance {
    const Occurrence* occurrence;
    std::optional<std::size_t> aggregate;
  };

  Vec<Aggregate> aggregates;
  Vec<Clause> late_guards;
  std::optional<Clause> priority;  // an equation that sets its first side

  Vec<Entrance> entrances;
  Slots given;  // a match keeps their values
  // These take the values of a match, and then the results of the aggregates.
  const Occurrence* verdict = nullptr;  // checks the late guards
  const Occurrence* ranking = nullptr;  // sets the priority, after those guards unless it is fixed

  Slot priority_slot() const { return priority->form->part(0).index; }
  bool has_fixed_priority() const { return !priority || priority->form->part(1).uses.empty(); }
};

// Takes the guards that must wait out of the rule's clauses, and plans every join. `leading` of the
// clauses were written before the first aggregate.
void plan_waiting(Rule& rule, Waiting& waiting, std::size_t leading);

}  // namespace chrkanren
