// Attributes: what a solver knows about an unbound variable, and who wants to hear of a change.
#pragma once

#include "state/substitution.hpp"

namespace chrkanren {

class Queue;

// A variable that has the value v of an attribute is under the constraint (`meaning` variable v).
struct Attribute {
  Tag tag = tag_of<Attribute>;
  Term meaning;
  Term exclusion;  // the constraint that hears of a disequality with an atom, or #f
  Term overseer;   // the constraint that hears of a narrowing that may be creeping, or #f
  bool holds_domains;
  bool is_private;  // copies leave it out
};

// A set of kinds of change, one bit each. What the bits mean is the solver's business.
using Events = std::uint32_t;

// News for an attribute's own constraints goes before every demon.
enum class Priority : std::uint8_t { news, first, last = first + 3 };

// A goal that runs again after each change that it subscribes to, until `done` is bound.
struct Demon {
  Term goal;
  Term done;
  Term triggers;  // as `whenever` was given them
  Priority priority;
  // Only a hint that spares a second entry, so all branches can share it.
  const Queue* queued_in = nullptr;

  bool is_live(const Substitution& substitution) const {
    return !done || substitution.walk(done).term.is_variable();
  }
};

// The parts of a pair (term . events) or a list (term events satisfier), as `whenever` takes them.
struct DemonTrigger {
  Term term;
  Term events;
  Term satisfier{};

  static DemonTrigger of(Term pair) {
    const Term rest = pair.cdr();
    if (!rest.is_pair() || !rest.cdr().is_pair()) return {pair.car(), rest};
    return {pair.car(), rest.car(), rest.cdr().car()};
  }
};

// One entry of an immutable list, newest first.
struct Subscription {
  Demon* demon;
  const Subscription* next;
  Term satisfier;  // the value of the variable that retires the demon, if there is one
  Events events;
  Events events_from_here;
};

// One variable's state under one attribute. It is never changed, only replaced.
struct Attribution {
  const Attribute* attribute;
  Term value = Term::boolean(false);
  const Subscription* subscriptions = nullptr;
  Fixnum version : 63 = 0;   // how often the value has been set
  bool is_held : 1 = false;  // the demons have not heard of some narrowing

  void subscribe(const Substitution& substitution, Demon& demon, Events events, Term satisfier);
  template <class Visit>
  void for_each_live_demon(const Substitution& substitution, Visit visit) const {
    for (const Subscription* each = subscriptions; each != nullptr; each = each->next) {
      if (each->demon->is_live(substitution)) visit(*each->demon);
    }
  }
};

inline const Suspension* suspension_of(const Attribute& attribute, const Suspension* suspensions) {
  while (suspensions != nullptr && (suspensions->kind != Suspension::Kind::attributed ||
                                    suspensions->attribution->attribute != &attribute)) {
    suspensions = suspensions->next;
  }
  return suspensions;
}

inline Attribution attribution_of(const Attribute& attribute, const Suspension* suspensions) {
  const Suspension* suspension = suspension_of(attribute, suspensions);
  return suspension != nullptr ? *suspension->attribution : Attribution{&attribute};
}

void set_attribution(Substitution& substitution, Walked variable, const Attribution& attribution);

// The procedures of (chrkanren attributes). They read the branch that the innermost query is
// running, and give nothing if there is none or if an argument is of the wrong kind.
Term attribute_ref(Term attribute, Term term);
Term attribute_map(Term attribute, Term vector);
Term attribute_version(Term attribute, Term term);
// Likewise, the type constraint that an unbound variable is under, or #f.
Term variable_type(Term term);

}  // namespace chrkanren
