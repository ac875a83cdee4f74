#include "machine/propagation.hpp"

#include "rules/propagate/demons.hpp"

namespace chrkanren {
namespace {

constexpr std::size_t many_woken = 64;

bool is_violated(Branch& branch) {
  return branch.trial_depth == 0 && branch.unifier().extensions.any() &&
         branch.query.arbiter.finds_violation(branch);
}

}  // namespace

using Kind = Continuation::Kind;

// Takes the result of a propagation.
[[gnu::always_inline]] inline const Instruction* Propagation::run_body(const Rule* rule) {
  if (rule == nullptr) return conclude(true);
  const Instruction& body = *branch_.evaluator.link->code;
  const bool is_tail_call =
      branch_.propagator.active() == nullptr && branch_.unifier().agenda.empty();
  if (!is_tail_call || rule->always_fails) return run_body_and_go_on(body);
  return branch_.pace.count_firing_quickly() ? &body : branch_.review_work(body);
}

[[gnu::noinline]] const Instruction* Propagation::run_body_and_go_on(const Instruction& body) {
  if (&body == &fail_instruction) return &body;
  if (const Propagator& propagator = branch_.propagator; propagator.active() != nullptr) {
    const auto partner_count = static_cast<std::uint32_t>(propagator.partners().size());
    Continuation& rest = branch_.continuations.push(Kind::propagation, 1,
                                                    partner_count * Continuation::words_in_a_cursor,
                                                    *branch_.evaluator.heap);
    rest.active = {propagator.active(), propagator.occurrence(), partner_count};
    std::ranges::copy(propagator.partners(), trailing<Cursor>(&rest));
  }
  if (!branch_.unifier().agenda.empty()) [[unlikely]] {
    branch_.push(body, 1);
    return take_up_agenda();
  }
  return branch_.pace.count_firing_quickly() ? &body : branch_.review_work(body);
}

const Instruction* Propagation::post(const Plan& plan, const Term* arguments) {
  return run_body(branch_.propagator.post(plan, arguments));
}

// Demons run first; then woken constraints, oldest first; then the errands, in order.
const Instruction* Propagation::take_up_agenda() {
  Agenda& agenda = branch_.unifier().agenda;
  if (has_waiting_rules_) [[unlikely]] {
    branch_.await_rest();
  }
  if (Demons(branch_.unifier(), branch_.store()).attend_to_agenda()) return start_demons(branch_);
  while (!agenda.empty()) {
    for (; !agenda.errands.empty(); agenda.errands.pop_back()) {
      branch_.continuations.push(agenda.errands.back());
    }
    if (branch_.first_own_constraint > 0) {
      std::erase_if(agenda.woken, [this](const WakeUp& wake_up) {
        return wake_up.watcher->identity() < branch_.first_own_constraint &&
               !(branch_.trial_depth > 0 && is_disequality(*wake_up.watcher));
      });
    }
    woken_.swap(agenda.woken);
    branch_.propagator.prepare_to_wake(woken_);
    // They may fire nothing, and so take no step.
    if (woken_.size() >= many_woken) Meter::poll(static_cast<Steps>(woken_.size()));
    for (; !woken_.empty(); woken_.pop_back()) {
      branch_.continuations.push(Kind::wake, 1).active = {woken_.back().watcher, 0, 0};
    }
  }
  return &proceed_instruction;
}

const Instruction* Propagation::resume(const Continuation& task) {
  switch (task.kind) {
    case Kind::propagation: {
      const auto [constraint, occurrence, partner_count] = task.active;
      if (!branch_.store().is_alive(*constraint)) return conclude(true);
      const Rule* rule = branch_.propagator.resume(
          {constraint, occurrence, {trailing<const Cursor>(&task), partner_count}});
      const bool is_offered = rule == nullptr && constraint->plan().is_only_offered();
      return is_offered && !branch_.propagator.was_removed() ? go_on_with(*constraint)
                                                             : run_body(rule);
    }
    case Kind::wake: return wake(*task.active.constraint);
    case Kind::demons: return run_demon();
    case Kind::cycle: return take_turn();
    case Kind::errand: return run_errand(task.errand, task.terms);
    case Kind::reify: return reify(task.terms.left);
    default: return answer();
  }
}

// The rules that kept it may have bound its variables, so all see it again before the unifier does.
[[gnu::noinline]] const Instruction* Propagation::go_on_with(Constraint& kept_equation) {
  const Rule* rule = branch_.propagator.wake(kept_equation);
  if (rule != nullptr || branch_.propagator.was_removed()) return run_body(rule);
  const Terms sides = kept_equation.arguments();
  return conclude(branch_.unifier().unify_outermost(sides[0], sides[1]));
}

const Instruction* start_demons(Branch& branch) {
  if (Demons(branch.unifier(), branch.store()).need_starting()) {
    if (branch.query.program.has_waiting_rules()) branch.await_rest();
    branch.continuations.push(Kind::demons, 1);
  }
  return &proceed_instruction;
}

const Instruction* Propagation::run_demon() {
  const Term goal = Demons(branch_.unifier(), branch_.store()).next_goal();
  if (!goal) return conclude(true);
  branch_.continuations.push(Kind::demons, 1);
  // A goal that is not a constraint may fire no rule, so it counts as a firing itself.
  const auto* callee = goal.as<Goal>()->head.as<Operator>();
  const bool posts = callee != nullptr && callee->kind == Operator::Kind::constraint;
  const Instruction* run = about_to_run(branch_, goal);
  return posts || branch_.pace.count_firing_quickly() ? run : branch_.review_work(*run);
}

// The other rules are at rest, and every body has ended.
[[gnu::noinline]] const Instruction* Propagation::take_turn() {
  const bool has_work = branch_.store().own_conflict_set().has_work();
  const Rule* rule = has_work ? branch_.propagator.take_turn() : nullptr;
  if (rule == nullptr) {
    branch_.store().own_conflict_set().is_cycling = false;
    return conclude(true);
  }
  branch_.continuations.push(Kind::cycle, 1);
  return run_body_and_go_on(*branch_.evaluator.link->code);
}

const Instruction* Propagation::wake(Constraint& constraint) {
  if (!branch_.store().is_alive(constraint)) return &proceed_instruction;
  if (constraint.plan().constraint->kind == Operator::Kind::constraint) {
    return run_body(branch_.propagator.wake(constraint));
  }
  branch_.store().remove(constraint);
  const Terms sides = constraint.arguments();
  return conclude(is_disequality(constraint) ? branch_.unifier().disunify(sides[0], sides[1])
                                             : branch_.unifier().unify(sides[0], sides[1]));
}

const Instruction* Propagation::post(Builtin constraint, Terms arguments) {
  return post(branch_.propagator.plan_for(operator_of(constraint)), arguments.data());
}

const Instruction* Propagation::run_errand(Errand::Kind kind, TermPair terms) {
  Unifier& unifier = branch_.unifier();
  Propagator& propagator = branch_.propagator;
  const std::array sides{unifier.walk(terms.left).term, unifier.walk(terms.right).term};
  // Gives nothing if no rule has anything to do with the goal.
  const auto offer = [&](Builtin goal) {
    const Rule* rule = propagator.post(propagator.plan_for(operator_of(goal)), sides.data());
    return rule != nullptr || propagator.was_removed() ? run_body(rule) : nullptr;
  };
  switch (kind) {
    case Errand::Kind::equate:
      if (unifier.extensions.cover(unifier.substitution, sides[0], sides[1])) {
        if (const Instruction* body = offer(Builtin::unify)) return body;
      }
      return conclude(unifier.unify_outermost(sides[0], sides[1]));
    case Errand::Kind::put_off: propagator.put_off({sides[0], sides[1]}); return conclude(true);
    case Errand::Kind::exclude: {
      const Instruction* body = offer(Builtin::absento);
      return body != nullptr ? body : conclude(unifier.absent_outermost(sides[0], sides[1]));
    }
    case Errand::Kind::conclude:
      return about_to_run(branch_,
                          branch_.query.extent.call(sides[0], std::span(sides).subspan(1)));
    default: return post_disequality({sides[0], sides[1]});
  }
}

// The terms may have changed since the disequality was put off, so it is examined afresh.
const Instruction* Propagation::post_disequality(TermPair terms) {
  const Difference found = branch_.unifier().difference(terms.left, terms.right);
  if (!found.possible) return &proceed_instruction;
  if (found.pairs.empty()) return &fail_instruction;
  switch (found.extended ? branch_.query.arbiter.verdict(branch_, terms, found.pairs, trial_budget_)
                         : Verdict::open) {
    case Verdict::entailed: return &fail_instruction;
    case Verdict::impossible: return &proceed_instruction;
    case Verdict::open: return post(Builtin::disunify, std::array{terms.left, terms.right});
    case Verdict::undecided: break;
  }
  // The rules may never end, so other branches get their turns before a longer trial.
  constexpr Steps longest_wait = 1 << 24;
  trial_budget_ += trial_budget_ / 2;
  branch_.continuations.push({Errand::Kind::decide, terms});
  return branch_.give_way(proceed_instruction,
                          static_cast<Delay>(std::min(trial_budget_, longest_wait)));
}

// The rules may tidy the store before an answer is made.
const Instruction* Propagation::reify(Term values) {
  branch_.continuations.push(Kind::answer, 1);
  if (!branch_.propagator.could_fire(operator_of(Builtin::reifying))) return &proceed_instruction;
  // They may drop the constraints by which a disequality is false.
  if (is_violated(branch_)) return &fail_instruction;
  return post(Builtin::reifying, std::array{values});
}

const Instruction* Propagation::answer() {
  return is_violated(branch_) ? &fail_instruction : branch_.ask({Request::Kind::answer});
}

}  // namespace chrkanren
