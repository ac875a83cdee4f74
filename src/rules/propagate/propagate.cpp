#include "rules/propagate/propagator.hpp"

namespace chrkanren {

using From = Matcher::From;

const Rule* Propagator::post(const Plan& plan, Terms arguments) {
  active_.begin(plan, arguments, nullptr);
  if (!program_.uses(Technique::late_storage)) active_.store();
  return propagate(0);
}

const Rule* Propagator::wake(Constraint& constraint) {
  active_.begin(constraint);
  if (!program_.uses(Technique::late_storage)) active_.store();
  return propagate(0);
}

const Rule* Propagator::resume(const Progress& progress) {
  active_.begin(*progress.active);
  ordinal_ = progress.occurrence;
  if (!progress.partners.empty()) {
    matcher_.restore(progress.partners);
    const Rule* rule = exhaust(active_.plan().occurrences[ordinal_], From::last_match);
    if (rule != nullptr || active_.is_removed()) return rule;
  }
  return propagate(ordinal_ + 1);
}

// Tries the active constraint's occurrences, from `first` on.
const Rule* Propagator::propagate(Ordinal first) {
  const PlannedOccurrence* occurrences = active_.plan().occurrences.data();
  Candidates rest = candidates();
  if (first > 0) rest.skip_through(first - 1);
  for (Ordinal ordinal = rest.next(); ordinal != Candidates::none; ordinal = rest.next()) {
    if (!is_worth_trying(occurrences[ordinal])) continue;
    const Rule* rule = exhaust(occurrences[ordinal], From::start);
    ordinal_ = ordinal;
    if (rule != nullptr || active_.is_removed()) return rule;
  }
  active_.come_to_rest();
  return nullptr;
}

[[gnu::always_inline]] inline bool Propagator::is_worth_trying(
    const PlannedOccurrence& planned) const {
  if (observer_ == nullptr) [[likely]] {
    return store.may_occupy(planned.stores) || !program_.is_optimized();
  }
  if (program_.is_optimized() && !store.may_have_all(planned.occurrence->partners)) return false;
  observer_->tried(*planned.occurrence->rule);
  return true;
}

// Fires an occurrence until it has a body to run or no further match.
[[gnu::always_inline]] inline const Rule* Propagator::exhaust(const PlannedOccurrence& planned,
                                                              From from) {
  const Occurrence& occurrence = *planned.occurrence;
  for (; matcher_.match(planned, from); from = From::last_match) {
    fire(occurrence);
    if (!occurrence.rule->has_empty_body) {
      links_.enter(planned);
      return occurrence.rule;
    }
    if (active_.is_removed() || occurrence.partner_count == 0) break;
  }
  return nullptr;
}

[[gnu::always_inline]] inline void Propagator::fire(const Occurrence& occurrence) {
  extent_.spend();
  if (observer_ != nullptr) [[unlikely]] {
    report(occurrence);
  }
  matcher_.record();
  for (const Cursor& partner : matcher_.partners()) {
    if (partner.stage->forgets()) store.remove(partner.witness());
  }
  const Rule& rule = *occurrence.rule;
  if (occurrence.forgets_active()) {
    active_.remove();
  } else if (!rule.has_empty_body && !rule.always_fails) {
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
    for (From from = From::start; matcher_.match(planned, from); from = From::last_match) {
      if (std::ranges::all_of(matcher_.partners(), is_in_group)) matcher_.record();
      if (matcher_.partners().empty()) break;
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
  return plan != nullptr &&
         std::ranges::any_of(plan->occurrences, [this](const PlannedOccurrence& planned) {
           return store.may_have_all(planned.occurrence->partners);
         });
}

}  // namespace chrkanren
