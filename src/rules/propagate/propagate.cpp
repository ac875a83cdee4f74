#include "rules/propagate/propagator.hpp"

namespace chrkanren {

const Rule* Propagator::post(const Plan& plan, const Term* arguments) {
  active_.begin(plan, arguments, nullptr);
  if (!begins_plainly_) [[unlikely]] {
    begin_with_care();
  }
  return propagate(candidates());
}

const Rule* Propagator::wake(Constraint& constraint) {
  active_.begin(constraint);
  if (!begins_plainly_) [[unlikely]] {
    begin_with_care();
  }
  return propagate_again(candidates());
}

[[gnu::noinline]] void Propagator::begin_with_care() {
  const bool may_wait = !active_.plan().entrances.empty();
  if (may_wait || !program_.uses(Technique::late_storage)) active_.store();
  if (program_.has_waiting_rules()) supervisor_.await_rest();
  if (may_wait) store.note_change(*active_.stored());
}

const Rule* Propagator::resume(const Progress& progress) {
  active_.begin(*progress.active);
  const PlannedOccurrence& planned = active_.plan().occurrences[progress.occurrence];
  if (!progress.partners.empty()) {
    if (planned.has_guards) links_.enter(planned);
    if (matcher_.after(planned, progress.partners) && fire_until_a_body(planned)) {
      ordinal_ = progress.occurrence;
      return body_of(planned);
    }
  }
  Candidates rest = candidates();
  rest.skip_through(progress.occurrence);
  return propagate_again(rest);
}

// Tries the active constraint's occurrences in order.
[[gnu::always_inline]] inline const Rule* Propagator::propagate(Candidates rest) {
  const PlannedOccurrence* occurrences = active_.plan().occurrences.data();
  for (Ordinal ordinal = rest.next(); ordinal != Candidates::none; ordinal = rest.next()) {
    const PlannedOccurrence& planned = occurrences[ordinal];
    if (!(is_plain_ ? store.may_occupy(planned.stores) : is_worth_trying(planned))) continue;
    if (planned.has_guards) links_.enter(planned);
    if (matcher_.first(planned) && fire_until_a_body(planned)) {
      ordinal_ = ordinal;
      return body_of(planned);
    }
  }
  active_.come_to_rest();
  return nullptr;
}

[[gnu::noinline]] const Rule* Propagator::propagate_again(Candidates rest) {
  return propagate(rest);
}

[[gnu::noinline]] bool Propagator::is_worth_trying(const PlannedOccurrence& planned) const {
  if (program_.is_optimized() && !store.may_have_all(planned.occurrence->partners)) return false;
  if (observer_ != nullptr) observer_->tried(*planned.rule);
  return true;
}

// Fires the match in hand, and those after it. Returns false if the constraint can go on to its
// next occurrence, because they had no body and have not removed it.
[[gnu::always_inline]] inline bool Propagator::fire_until_a_body(const PlannedOccurrence& planned) {
  do {
    fire(*planned.occurrence);
    if (!planned.rule->has_empty_body || active_.is_removed()) return true;
  } while (matcher_.next());
  return false;
}

[[gnu::always_inline]] inline const Rule* Propagator::body_of(const PlannedOccurrence& planned) {
  if (planned.rule->has_empty_body) return nullptr;
  if (!planned.has_guards) links_.enter(planned);
  return planned.rule;
}

[[gnu::always_inline]] inline void Propagator::fire(const Occurrence& occurrence) {
  extent_.spend();
  if (observer_ != nullptr) [[unlikely]] {
    report(occurrence);
  }
  if (occurrence.fires_once) matcher_.record();
  if (occurrence.forgets_partners) {
    for (const Cursor& partner : matcher_.partners()) {
      if (partner.stage->forgets()) store.remove(partner.witness());
    }
  }
  if (occurrence.forgets_active) {
    active_.remove();
  } else if (!occurrence.rule->has_empty_body && !occurrence.rule->always_fails) {
    active_.store();
  }
}

[[gnu::noinline]] void Propagator::report(const Occurrence& occurrence) const {
  Vec<Term> witnesses(occurrence.partner_count + 1);
  witnesses[occurrence.first.place] = as_term(active_.plan(), active_.arguments());
  for (const Cursor& partner : matcher_.partners()) {
    const Constraint& witness = partner.witness();
    witnesses[partner.stage->place] = as_term(witness.plan(), witness.arguments());
  }
  observer_->fired(*occurrence.rule, list_of(witnesses));
}

void Propagator::put_off(TermPair equation) {
  watcher_.store_and_watch(plan_for(operator_of(Builtin::unify)),
                           std::array{capture(equation.left), capture(equation.right)});
}

void Propagator::restore(const Plan& plan, Terms arguments, Serial first) {
  // Not as fixed, since it needs a history.
  Constraint& constraint = store.insert(evaluator_.unifier.substitution, plan, arguments, false);
  watcher_.watch_arguments(constraint);
  active_.begin(constraint);
  const auto is_in_group = [=](const Cursor& each) { return each.witness().identity() >= first; };
  for (const PlannedOccurrence& planned : plan.occurrences) {
    if (!planned.occurrence->fires_once) continue;
    if (planned.has_guards) links_.enter(planned);
    for (bool is_found = matcher_.first(planned); is_found; is_found = matcher_.next()) {
      if (std::ranges::all_of(matcher_.partners(), is_in_group)) matcher_.record();
    }
  }
  evaluator_.unifier.agenda.woken.push_back({&constraint, {}});
}

const Plan& Propagator::plan_for(const Operator& constraint) {
  if (const Plan* plan = program_.find(constraint)) return *plan;
  const Plan*& plan = plans_without_rules_[Term::object(&constraint)];
  if (plan == nullptr) plan = &Program::plan_without_rules(constraint);
  return *plan;
}

bool Propagator::could_fire(const Operator& constraint) const {
  const Plan* plan = program_.find(constraint);
  if (plan != nullptr && !plan->entrances.empty()) return true;
  return plan != nullptr &&
         std::ranges::any_of(plan->occurrences, [this](const PlannedOccurrence& planned) {
           return store.may_have_all(planned.occurrence->partners);
         });
}

}  // namespace chrkanren
