#include "state/attribute.hpp"

namespace chrkanren {
namespace {

Term read(const Attribute& attribute, Walked walked) {
  return walked.term.is_variable() ? attribution_of(attribute, walked.marks).value : walked.term;
}

}  // namespace

void Attribution::subscribe(const Substitution& substitution, Demon& demon, Events events) {
  const Subscription* rest = subscriptions;
  while (rest != nullptr && !rest->demon->is_live(substitution)) rest = rest->next;
  subscriptions = make<Subscription>(&demon, rest, events,
                                     events | (rest != nullptr ? rest->events_from_here : 0));
}

// The new mark goes first, where the next reading finds it at once. Only the marks that have come
// since the old one are copied.
void set_attribution(Substitution& substitution, Walked variable, const Attribution& attribution) {
  Mark* first = make<Mark>(Mark::Kind::attributed, variable.marks);
  first->summary.attributed = true;
  first->attribution = make<Attribution>(attribution);
  if (const Mark* old = mark_of(*attribution.attribute, variable.marks)) {
    Mark* last = first;
    for (const Mark* mark = variable.marks; mark != old; mark = mark->next) {
      Mark* copy = make<Mark>(*mark);
      std::exchange(last, copy)->next = copy;
    }
    last->next = old->next;
  }
  substitution.set_marks(variable.term.variable(), first);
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
  return Term::fixnum(attribution_of(*attribute.as<Attribute>(), branch->walk(term).marks).version);
}

}  // namespace chrkanren
