#include "meta/attributions.hpp"

#include "goal/operator.hpp"
#include "term/host.hpp"

namespace chrkanren {
namespace {

Term describe(Term attribute, const Demon& demon) {
  const Goal& goal = *demon.goal.as<Goal>();
  if (goal.kind != Goal::Kind::call || goal.head.as<Operator>()->combines_goals()) {
    raise_error("a demon can be copied only if its goal is one constraint or relation, unlike ~s",
                demon.goal);
  }
  const Term priority = Term::fixnum(static_cast<Fixnum>(demon.priority));
  return list_of(std::array{attribute, demon.triggers, priority, demon.done, goal.head},
                 goal.parts);
}

}  // namespace

Vec<Term> AttributionReader::read(Term variable) {
  Vec<Term> found;
  for (const Suspension* suspension = substitution_.walk(variable).suspensions;
       suspension != nullptr; suspension = suspension->next) {
    if (suspension->kind != Suspension::Kind::attributed) continue;
    const Attribution& own = *suspension->attribution;
    if (own.attribute->is_private) continue;
    const Term attribute = Term::object(own.attribute).as_ground();
    if (own.value.is_true()) found.push_back(list(attribute, capture(variable), own.value));
    own.for_each_live_demon(substitution_, [&](const Demon& demon) {
      if (!std::exchange(seen_[Term::object(&demon)], true)) {
        found.push_back(describe(attribute, demon));
      }
    });
  }
  return found;
}

void restore_attribution(Unifier& unifier, const Attribute& attribute, Terms parts) {
  const auto bequeath = [&](const Attribution& legacy, Term heir) {
    unifier.agenda.errands.push_back(
        {Errand::Kind::bequeath, {Term::object(make<Attribution>(legacy)), heir}});
  };
  if (parts.size() == 2) return bequeath({&attribute, parts[1]}, parts[0]);
  const Term goal = Term::object(make<Goal>(Goal::Kind::call, parts[3], list_of(parts.subspan(4))));
  auto* demon = make<Demon>(goal, parts[2], parts[0], static_cast<Priority>(parts[1].to_fixnum()));
  for (const Term pair : items_of(demon->triggers)) {
    const DemonTrigger trigger = DemonTrigger::of(pair);
    Attribution legacy{&attribute};
    legacy.subscribe(unifier.substitution, *demon, static_cast<Events>(trigger.events.to_fixnum()),
                     trigger.satisfier);
    bequeath(legacy, trigger.term);
  }
}

}  // namespace chrkanren
