// The goals that set attributes and post demons, and the running of the demons that they wake.
#pragma once

#include "rules/store/queue.hpp"
#include "rules/store/store.hpp"

namespace chrkanren {

[[noreturn]] void refuse(const char* who, const char* expected, Term given);

// A view of the running branch. Its queue lives in the store, and only while it is in use.
class Demons {
 public:
  Demons(Unifier& unifier, Store& store) : unifier_(unifier), store_(store) {}

  // (attribute-set attribute variable value events). False on failure.
  bool set_attribute(Terms arguments);
  // (whenever attribute triggers priority done goal). Likewise.
  bool post(Terms arguments);
  // (retire). Likewise.
  bool retire(Terms arguments);

  // Acts on the attributes of the variables that were just bound. While there are demons to run,
  // it holds back the rest of the agenda, so that other rules see only a fixed point, and is true.
  bool attend_to_agenda();

  // True once for each queue. The search must then call `next_goal` until that gives nothing.
  bool need_starting() { return store_.has_queue() && store_.queue().needs_starting(); }
  // After the last goal, what was held back is on the agenda again.
  Term next_goal();
  // The demon that gave it, or null.
  const Demon* running() { return store_.has_queue() ? store_.queue().running : nullptr; }

  const Attribute& attribute_in(Term argument, const char* who) const;
  // Queues the demons that wait for `events`, but passes over one subscription of `spared`. If it
  // has two, the variable is in two of its places.
  void signal(const Subscription* subscriptions, Events events, const Demon* spared = nullptr);
  // Queues the goal (constraint term argument) ahead of the demons, unless `constraint` is #f.
  void tell(Term constraint, Term term, Term argument);

 private:
  Events events_in(Term argument, const char* who) const;
  bool retire_quietly(Walked done);
  void signal_binding(const Subscription* subscriptions, Term value);
  void tell_difference(Term variable, Term atom);
  void tell_earlier_differences(const Attribute& attribute, Walked variable);
  void bequeath(const Attribution& legacy, Term heir);

  Substitution& substitution() const { return unifier_.substitution; }

  Unifier& unifier_;
  Store& store_;
};

}  // namespace chrkanren
