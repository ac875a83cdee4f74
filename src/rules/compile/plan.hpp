// Everything that the rules in force do with one constraint.
#pragma once

#include "rules/compile/dispatch.hpp"
#include "rules/compile/reach.hpp"
#include "rules/compile/waiting.hpp"

namespace chrkanren {

// Each constraint that can be a partner has a per-constraint store of its own. The others share the
// first two.
using StoreNumber = std::uint32_t;
inline StoreNumber common_store(const Operator& constraint) {
  return constraint.is_hidden() ? 1 : 0;
}
inline constexpr StoreNumber first_own_store = 2;

// Exact for low numbers. The rest share one bit, which is never cleared.
class StoreSet {
 public:
  void add(StoreNumber number) { bits_ |= Word{1} << std::min(number, last); }
  void remove(StoreNumber number) {
    if (number < last) bits_ &= ~(Word{1} << number);
  }
  bool includes(StoreSet other) const { return (other.bits_ & ~bits_) == 0; }

 private:
  static constexpr StoreNumber last = 63;
  Word bits_ = 0;
};

// Where in the store a stage looks for its partner.
struct Address {
  StoreNumber store_number;
  KeyNumber key = no_key;
  KeyNumber structure_key = no_key;

  bool may_be_indexed() const { return key != no_key || structure_key != no_key; }
};

// An occurrence, as it stands in one program.
struct PlannedOccurrence {
  const Occurrence* occurrence;
  // What trying it needs first.
  const Instruction* code;
  const Rule* rule;
  std::uint32_t rule_number;
  bool has_guards;

  StoreSet stores{};         // of its partners
  Vec<Address> addresses{};  // by the number of the stage
};

// A rule that waits its turn, as it stands in one program.
struct PlannedWaiting {
  const Rule* rule;
  PlannedOccurrence verdict{};
  PlannedOccurrence ranking{};
  Vec<PlannedOccurrence> probes{};  // by aggregate
};

struct PlannedEntrance {
  PlannedOccurrence* planned;
  const PlannedWaiting* rule;
  std::optional<std::size_t> aggregate;
};

struct Plan {
  const Operator* constraint;
  StoreNumber store_number = common_store(*constraint);
  Vec<PlannedOccurrence> occurrences{};
  Dispatch dispatch{};
  Vec<const Key*> keys{};
  KeyNumber usual_key_count = 0;  // the others are indexed only once that would pay
  Vec<Reach> reaches = Vec<Reach>(constraint->arity);
  // It is never a partner, so only the variables that blocked its own rules can matter to it.
  bool is_solitary = true;
  // Its rules look at built-in constraints.
  bool heeds = false;
  Exposure exposure = Exposure::none;
  // A lookout sees bindings, but nothing else that a variable can learn.
  bool may_look_out = false;
  // Its occurrences in the rules that wait their turn.
  Vec<PlannedEntrance> entrances{};

  // `==` and `absento`: what no rule takes goes back to the unifier, not to the store.
  bool is_only_offered() const {
    return constraint->kind == Operator::Kind::unify || constraint->kind == Operator::Kind::absento;
  }
};

// (name argument ...)
inline Term as_term(const Plan& plan, Terms arguments) {
  return cons(plan.constraint->name, list_of(arguments));
}

}  // namespace chrkanren
