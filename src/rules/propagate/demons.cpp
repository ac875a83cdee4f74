#include "rules/propagate/demons.hpp"

#include <limits>

#include "domains/domain.hpp"
#include "goal/operator.hpp"
#include "term/host.hpp"

namespace chrkanren {
namespace {

constexpr Events all_events = std::numeric_limits<Events>::max();

bool is_within(Term term, Fixnum greatest) {
  return term.is_fixnum() && term.to_fixnum() >= 0 && term.to_fixnum() <= greatest;
}

bool allows(Term domain, Term value) {
  return !value.is_number() || domains::contains(domain, value) == Term::boolean(true);
}

}  // namespace

void refuse(const char* who, const char* expected, Term given) {
  raise_error("~a expects ~a, but got ~s", Term::string(who), Term::string(expected), given);
}

const Attribute& Demons::attribute_in(Term argument, const char* who) const {
  const Term term = unifier_.walk(argument).term;
  const auto* attribute = term.as<Attribute>();
  if (attribute == nullptr) refuse(who, "an attribute", term);
  return *attribute;
}

Events Demons::events_in(Term argument, const char* who) const {
  const Term term = unifier_.walk(argument).term;
  if (!is_within(term, all_events)) refuse(who, "events, as an integer of 32 bits", term);
  return static_cast<Events>(term.to_fixnum());
}

bool Demons::set_attribute(Terms arguments) {
  const Attribute& attribute = attribute_in(arguments[0], "attribute-set");
  const Walked variable = unifier_.walk(arguments[1]);
  const Events events = events_in(arguments[3], "attribute-set");
  if (!variable.term.is_variable()) refuse("attribute-set", "an unbound variable", variable.term);
  if (unifier_.is_frozen(variable.term)) return false;

  Attribution attribution = attribution_of(attribute, variable.suspensions);
  if (!attribution.value.is_true()) tell_earlier_differences(attribute, variable);
  attribution.value = capture(unifier_.walk(arguments[2]).term);
  ++attribution.version;
  attribution.is_held = false;
  set_attribution(substitution(), variable, attribution);
  signal(attribution.subscriptions, events);
  return true;
}

bool Demons::post(Terms arguments) {
  const Attribute& attribute = attribute_in(arguments[0], "whenever");
  const Term triggers = substitution().resolve(arguments[1]);
  const Term rank = unifier_.walk(arguments[2]).term;
  const Term goal = unifier_.walk(arguments[4]).term;
  constexpr auto first = static_cast<Fixnum>(Priority::first);
  if (scm_ilength(triggers.scm()) < 0) refuse("whenever", "a list of triggers", triggers);
  if (!is_within(rank, static_cast<Fixnum>(Priority::last) - first)) {
    refuse("whenever", "a priority from 0 to 3", rank);
  }
  if (goal.as<Goal>() == nullptr) refuse("whenever", "a goal", goal);

  auto* demon = make<Demon>(goal, capture(arguments[3]), triggers,
                            static_cast<Priority>(first + rank.to_fixnum()));
  for (Term rest = triggers; rest.is_pair(); rest = rest.cdr()) {
    if (!rest.car().is_pair()) refuse("whenever", "a trigger (term . events)", rest.car());
    const DemonTrigger trigger = DemonTrigger::of(rest.car());
    const Events events = events_in(trigger.events, "whenever");
    const Walked variable = unifier_.walk(trigger.term);
    if (!variable.term.is_variable()) continue;
    if (unifier_.is_frozen(variable.term)) return false;
    Attribution attribution = attribution_of(attribute, variable.suspensions);
    attribution.subscribe(substitution(), *demon, events, trigger.satisfier);
    set_attribution(substitution(), variable, attribution);
  }
  store_.queue().add(*demon);
  return true;
}

bool Demons::retire(Terms /*arguments*/) {
  const Demon* demon = running();
  if (demon == nullptr || !demon->done) raise_error("only the goal of a demon can retire it");
  const Walked done = unifier_.walk(demon->done);
  if (!done.term.is_variable() || retire_quietly(done)) return true;
  return unifier_.unify(done.term, Term::boolean(true));
}

// Does nothing if binding the variable would concern anything else.
bool Demons::retire_quietly(Walked done) {
  if (done.suspensions != nullptr || unifier_.is_frozen(done.term)) return false;
  substitution().bind(done.term.variable(), Term::boolean(true).as_ground());
  return true;
}

void Demons::signal(const Subscription* subscriptions, Events events, const Demon* spared) {
  Queue* queue = nullptr;
  for (const Subscription* each = subscriptions;
       each != nullptr && (each->events_from_here & events) != 0; each = each->next) {
    if ((each->events & events) == 0) continue;
    if (each->demon == spared) {
      spared = nullptr;
      continue;
    }
    if (!each->demon->is_live(substitution())) continue;
    if (queue == nullptr) queue = &store_.queue();
    queue->add(*each->demon);
  }
}

void Demons::signal_binding(const Subscription* subscriptions, Term value) {
  Queue* queue = nullptr;
  for (const Subscription* each = subscriptions; each != nullptr && each->events_from_here != 0;
       each = each->next) {
    if (each->events == 0) continue;
    const Walked done = unifier_.walk(each->demon->done);
    if (!done.term.is_variable() || (each->satisfier == value && retire_quietly(done))) continue;
    if (queue == nullptr) queue = &store_.queue();
    queue->add(*each->demon);
  }
}

void Demons::tell(Term constraint, Term term, Term argument) {
  if (!constraint.is_true()) return;
  const Goal* goal = make<Goal>(Goal::Kind::call, constraint, list(capture(term), argument));
  store_.queue().add(*make<Demon>(Term::object(goal), Term(), Term::nil(), Priority::news));
}

void Demons::tell_difference(Term variable, Term atom) {
  for (const Suspension* suspension = unifier_.walk(variable).suspensions; suspension != nullptr;
       suspension = suspension->next) {
    if (suspension->kind == Suspension::Kind::attributed &&
        suspension->attribution->value.is_true()) {
      tell(suspension->attribution->attribute->exclusion, variable, atom);
    }
  }
}

void Demons::tell_earlier_differences(const Attribute& attribute, Walked variable) {
  for (const Suspension* suspension = variable.suspensions; suspension != nullptr;
       suspension = suspension->next) {
    if (!suspension->is_disequality() || !suspension->others.is_nil()) continue;
    const Term other = unifier_.walk(suspension->term).term;
    if (other.shape() == Shape::atom) tell(attribute.exclusion, variable.term, other);
  }
}

// A variable that takes another's place takes its demons too, and its value if it has none.
void Demons::bequeath(const Attribution& legacy, Term heir) {
  const Walked walked = unifier_.walk(heir);
  bool must_check = legacy.value.is_true();
  if (walked.term.is_variable()) {
    Attribution merged = attribution_of(*legacy.attribute, walked.suspensions);
    must_check = must_check && !(legacy.attribute->holds_domains && merged.value == legacy.value);
    if (must_check && !merged.value.is_true()) {
      merged.value = legacy.value;
      ++merged.version;
      must_check = false;
      tell_earlier_differences(*legacy.attribute, walked);
      signal(merged.subscriptions, all_events);
    }
    for (const Subscription* each = legacy.subscriptions; each != nullptr; each = each->next) {
      if (!each->demon->is_live(substitution())) continue;
      merged.subscribe(substitution(), *each->demon, each->events, each->satisfier);
      store_.queue().add(*each->demon);
    }
    set_attribution(substitution(), walked, merged);
  } else {
    must_check =
        must_check && !(legacy.attribute->holds_domains && allows(legacy.value, walked.term));
    signal_binding(legacy.subscriptions, walked.term);
  }
  if (must_check) tell(legacy.attribute->meaning, walked.term, legacy.value);
}

bool Demons::attend_to_agenda() {
  Agenda& agenda = unifier_.agenda;
  std::erase_if(agenda.errands, [this](const Errand& errand) {
    if (errand.kind != Errand::Kind::bequeath) return false;
    bequeath(*std::bit_cast<const Attribution*>(errand.terms.left), errand.terms.right);
    return true;
  });
  std::erase_if(agenda.errands, [this](const Errand& errand) {
    if (errand.kind != Errand::Kind::differ) return false;
    tell_difference(errand.terms.left, errand.terms.right);
    return true;
  });
  if (!store_.has_queue()) return false;
  Agenda& held = store_.queue().held;
  for (const Errand& errand : agenda.errands) held.errands.push_back(errand);
  for (const WakeUp& wake_up : agenda.woken) held.woken.push_back(wake_up);
  agenda.clear();
  return true;
}

Term Demons::next_goal() {
  Queue& queue = store_.queue();
  while (const Demon* demon = queue.take()) {
    queue.running = demon;
    if (demon->is_live(substitution())) return demon->goal;
  }
  if (!queue.held.empty()) std::swap(unifier_.agenda, queue.held);
  store_.drop_queue();
  Heap::recycle(&queue);
  return {};
}

}  // namespace chrkanren
