// The paper's `propagate`.
#include "rules/propagator.hpp"

namespace chrkanren {

const Rule* Propagator::post(const Plan& plan, Terms arguments) {
  activate(plan, arguments, nullptr);
  if (!program_.is_optimized()) store_active();
  return propagate(plan.dispatch.select(substitution(), arguments, evaluator_.consulted));
}

const Rule* Propagator::wake(Constraint& constraint) {
  activate(constraint.plan(), constraint.arguments(), &constraint);
  if (!program_.is_optimized()) store_active();
  return propagate(plan_->dispatch.select(substitution(), arguments_, evaluator_.consulted));
}

const Rule* Propagator::resume(const Progress& progress) {
  activate(progress.active->plan(), progress.active->arguments(), progress.active);
  ordinal_ = progress.occurrence;
  if (!progress.partners.empty()) {
    std::ranges::copy(progress.partners, partners_.begin());
    if (const Rule* rule = exhaust(true)) return rule;
  }
  Candidates rest = plan_->dispatch.select(substitution(), arguments_, evaluator_.consulted);
  rest.skip_through(ordinal_);
  return propagate(rest);
}

void Propagator::put_off(TermPair equation) {
  const std::array sides{capture(equation.left), capture(equation.right)};
  const Plan& plan = plan_for(operator_of(Builtin::unify));
  watch_variables(store.insert(substitution(), plan, sides, false), sides);
}

void Propagator::restore(const Plan& plan, Terms arguments, Serial first) {
  // Not as fixed, since it needs a history.
  Constraint& constraint = store.insert(substitution(), plan, arguments, false);
  watch_variables(constraint, arguments);
  activate(plan, constraint.arguments(), &constraint);
  const auto is_in_group = [=](const Cell* cell) { return cell->constraint->identity() >= first; };
  for (const Occurrence* occurrence : plan.occurrences) {
    occurrence_ = occurrence;
    for (bool resuming = false; occurrence->fires_once && match(resuming); resuming = true) {
      if (!tuple_.empty() && std::ranges::all_of(progress().partners, is_in_group)) {
        store.record(youngest_witness(), tuple_);
      }
      if (partner_count_ == 0) break;
    }
  }
  evaluator_.unifier.agenda.woken.push_back({&constraint, {}});
}

void Propagator::activate(const Plan& plan, Terms arguments, Constraint* stored) {
  plan_ = &plan;
  arguments_ = arguments;
  stored_ = stored;
  removed_ = false;
  watches_everything_ = stored != nullptr && !plan.is_solitary;
  blockers_.clear();
  evaluator_.consulted = plan.is_solitary ? &blockers_ : nullptr;
}

const Rule* Propagator::propagate(Candidates candidates) {
  while (!removed_) {
    ordinal_ = candidates.next();
    if (ordinal_ == Candidates::none) {
      come_to_rest();
      break;
    }
    if (program_.is_optimized() && !store.may_have_all(plan_->occurrences[ordinal_]->partners)) {
      continue;
    }
    if (is_observed_) [[unlikely]] {
      supervisor_.tried(*plan_->occurrences[ordinal_]->rule);
    }
    if (const Rule* rule = exhaust(false)) return rule;
  }
  return nullptr;
}

// Fires the current occurrence until it has a body to run or no further match.
const Rule* Propagator::exhaust(bool resuming) {
  occurrence_ = plan_->occurrences[ordinal_];
  for (; match(resuming); resuming = true) {
    fire();
    if (!occurrence_->rule->has_empty_body()) {
      link_rule();
      return occurrence_->rule;
    }
    if (removed_ || partner_count_ == 0) break;
  }
  return nullptr;
}

void Propagator::fire() {
  const Rule& rule = *occurrence_->rule;
  extent_.spend();
  if (is_observed_) [[unlikely]] {
    Vec<Term> witnesses(partner_count_ + 1);
    witnesses[occurrence_->places[0]] = as_term(*plan_, arguments_);
    for (std::size_t i = 0; i < partner_count_; ++i) {
      const Constraint& partner = *partners_[i]->constraint;
      witnesses[occurrence_->places[i + 1]] = as_term(partner.plan(), partner.arguments());
    }
    supervisor_.fired(rule, list_of(witnesses));
  }
  if (!tuple_.empty()) store.record(youngest_witness(), tuple_);
  for (const Step& step : occurrence_->steps) {
    if (step.kind == Clause::Kind::forget) store.remove(*partners_[step.partner]->constraint);
  }
  if (occurrence_->forgets_active()) {
    if (stored_ != nullptr) store.remove(*std::exchange(stored_, nullptr));
    removed_ = true;
  } else if (!rule.has_empty_body() && rule.site.entry != &fail_instruction) {
    store_active();
  }
}

void Propagator::come_to_rest() {
  if (!plan_->is_solitary || watches_everything_ || plan_->is_only_offered()) return store_active();
  if (stored_ == nullptr) stored_ = &store.insert(substitution(), *plan_, arguments_, false);
  watch_variables(*stored_, blockers_);
}

// From here on other goals may run, so any of its variables may matter.
void Propagator::store_active() {
  if (watches_everything_ || plan_->is_only_offered()) return;
  watches_everything_ = true;
  if (stored_ == nullptr) {
    Stack<Term> arguments;
    bool fixed = true;
    for (const Term argument : arguments_) {
      const Term walked = substitution().walk(argument).term;
      const auto outcome = walked.known_ground()
                               ? Substitution::Scan::ground
                               : substitution().scan(walked, [](Walked) { return false; });
      arguments.push(outcome == Substitution::Scan::ground ? walked.as_ground() : walked);
      fixed = fixed && outcome != Substitution::Scan::stopped;
    }
    stored_ = &store.insert(substitution(), *plan_, arguments.items(), fixed);
    arguments_ = stored_->arguments();
  }
  if (!stored_->is_fixed()) watch_variables(*stored_, arguments_);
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
         std::ranges::any_of(plan->occurrences, [this](const Occurrence* occurrence) {
           return store.may_have_all(occurrence->partners);
         });
}

}  // namespace chrkanren
