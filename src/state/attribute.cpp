#include "state/attribute.hpp"

namespace chrkanren {
namespace {

Term read(const Attribute& attribute, Walked walked) {
  return walked.term.is_variable() ? attribution_of(attribute, walked.suspensions).value
                                   : walked.term;
}

}  // namespace

void Attribution::subscribe(const Substitution& substitution, Demon& demon, Events events,
                            Term satisfier) {
  const Subscription* rest = subscriptions;
  while (rest != nullptr && !rest->demon->is_live(substitution)) rest = rest->next;
  subscriptions = make<Subscription>(&demon, rest, satisfier, events,
                                     events | (rest != nullptr ? rest->events_from_here : 0));
}

// The new suspension goes first, where the next reading finds it at once. Only the suspensions that
// have come since the old one are copied.
void set_attribution(Substitution& substitution, Walked variable, const Attribution& attribution) {
  Suspension* first = make<Suspension>(Suspension::Kind::attributed, variable.suspensions);
  first->summary.attributed = true;
  first->attribution = make<Attribution>(attribution);
  if (const Suspension* old = suspension_of(*attribution.attribute, variable.suspensions)) {
    Suspension* last = first;
    for (const Suspension* suspension = variable.suspensions; suspension != old;
         suspension = suspension->next) {
      Suspension* copy = make<Suspension>(*suspension);
      std::exchange(last, copy)->next = copy;
    }
    last->next = old->next;
  }
  substitution.set_suspensions(variable.term.variable(), first);
}

Term attribute_ref(Term attribute, Term term) {
  const Substitution* branch = Extent::running_branch();
  if (branch == nullptr || attribute.as<Attribute>() == nullptr) return {};
  return read(*attribute.as<Attribute>(), branch->walk(term));
}

Term attribute_map(Term attribute, Term vector) {
  const Substitution* branch = Extent::running_branch();
  if (branch == nullptr || attribute.as<Attribute>() == nullptr || !vector.is_vector()) return {};
  Stack<Term, 64> values;
  for (std::size_t i = 0, count = vector.arity(); i < count; ++i) {
    values.push(read(*attribute.as<Attribute>(), branch->walk(vector.child(i))));
  }
  return vector_of(values.items());
}

Term attribute_version(Term attribute, Term term) {
  const Substitution* branch = Extent::running_branch();
  if (branch == nullptr || attribute.as<Attribute>() == nullptr) return {};
  return Term::fixnum(
      attribution_of(*attribute.as<Attribute>(), branch->walk(term).suspensions).version);
}

Term variable_type(Term term) {
  const Substitution* branch = Extent::running_branch();
  if (branch == nullptr) return {};
  const Type* type = type_of(branch->walk(term).suspensions);
  return type != nullptr ? type->constraint : Term::boolean(false);
}

}  // namespace chrkanren
