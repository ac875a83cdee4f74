#include "stores/transplant.hpp"

#include "term/rebuild.hpp"

namespace chrkanren {
namespace {

bool may_hide_variables(Term atom) {
  if (atom.is_unique() || atom.is_number() || atom.is_string()) return false;
  if (SCM_PROGRAM_P(atom.scm())) return SCM_PROGRAM_NUM_FREE_VARIABLES(atom.scm()) > 0;
  return atom.as<Operator>() == nullptr && atom.as<Attribute>() == nullptr &&
         scm_is_bytevector(atom.scm()) == 0 && scm_is_keyword(atom.scm()) == 0;
}

}  // namespace

Term Transplant::arguments_of(std::span<Constraint* const> constraints) {
  ListBuilder all;
  for (const Constraint* constraint : constraints) all.add(list_of(constraint->arguments()));
  // In one piece, so that the parts which they share stay shared.
  const Term arguments = copy(all.end_with(Term::nil()));
  while (!pending_.empty()) {
    Meter::note_turn();
    const Term variable = pending_.back();
    pending_.pop_back();
    if (const Suspension* suspensions = copy(source_.walk(variable).suspensions)) {
      target_.set_suspensions(twins_[variable].variable(), suspensions);
    }
  }
  return arguments;
}

Term Transplant::copy(Term term) {
  return rebuild<Unchanged::shared>(term, [this](Term part) {
    part = source_.walk(part).term;
    if (part.is_compound()) return Rebuilt{part, false};
    if (!part.is_variable()) {
      if (may_hide_variables(part)) opaque_ = part;
      if (part.as<Goal>() != nullptr) opaque_goal_ = part;
      return Rebuilt{part, false};
    }
    if (twins_.find(part) == nullptr) {
      twins_[part] = capture(target_.fresh());
      pending_.push_back(part);
    }
    return Rebuilt{twins_[part], true};
  });
}

const Suspension* Transplant::copy(const Suspension* suspensions) {
  const Suspension* first = nullptr;
  const Suspension** end = &first;
  for (const Suspension* old = suspensions; old != nullptr; old = old->next) {
    if (old->is_watcher()) continue;
    auto* made = make<Suspension>(*old);
    made->summary = suspensions->summary;
    if (old->kind == Suspension::Kind::attributed) {
      made->attribution = copy(*old->attribution);
    } else if (old->kind != Suspension::Kind::type) {
      made->term = copy(old->term);
      if (twins_.find(old->others) == nullptr) {
        const Term others = copy(old->others);
        twins_[old->others] = others;
      }
      made->others = twins_[old->others];
    }
    *std::exchange(end, &made->next) = made;
  }
  *end = nullptr;
  return first;
}

const Attribution* Transplant::copy(const Attribution& attribution) {
  auto* made = make<Attribution>(attribution);
  made->value = copy(attribution.value);
  const Subscription** end = &made->subscriptions;
  for (const Subscription* old = attribution.subscriptions; old != nullptr; old = old->next) {
    if (!old->demon->is_live(source_)) continue;
    auto* subscription = make<Subscription>(*old);
    subscription->demon = copy(*old->demon);
    *std::exchange(end, &subscription->next) = subscription;
  }
  *end = nullptr;
  return made;
}

Demon* Transplant::copy(const Demon& demon) {
  const Term key = Term::object(&demon);
  if (Demon* const* known = demons_.find(key)) return *known;
  const Goal& goal = *demon.goal.as<Goal>();
  const Term made = goal.kind == Goal::Kind::call
                        ? Term::object(make<Goal>(goal.kind, goal.head, copy(goal.parts)))
                        : copy(demon.goal);
  return demons_[key] = make<Demon>(made, demon.done ? copy(demon.done) : Term(),
                                    copy(demon.triggers), demon.priority);
}

}  // namespace chrkanren
