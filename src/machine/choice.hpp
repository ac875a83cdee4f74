// Disjunction. A clause that is sure to fail is not run, but still takes its turns, so the order of
// answers is as if it had been; and if only one clause is left, the branch does not fork.
#pragma once

#include "goal/switch.hpp"
#include "machine/branch.hpp"

namespace chrkanren {

// Runs `next`, or leaves it for a later turn.
[[gnu::always_inline]] inline const Instruction* after_suspending(Branch& branch, Delay delay,
                                                                  const Instruction& next) {
  branch.pace.suspend(delay);
  if (branch.pace.may_go_on()) [[likely]] {
    return &next;
  }
  return branch.hold(next);
}

// The rules that a clause would fire before it fails must still fire.
inline bool may_look_ahead(Branch& branch, bool is_first) {
  return is_first || branch.store().is_unused();
}

// Null if the subject does not decide.
[[gnu::always_inline]] inline const Switch::Case* case_for(Branch& branch, const Switch& cases) {
  const Unifier& unifier = branch.unifier();
  Term& place = branch[cases.subject];
  const Term subject = unifier.walk(place).term;
  if (cases.keeps_walked) place = subject;
  if (!subject.is_pair()) return cases.atoms.of(subject);
  if (cases.has_tags) {
    if (const Switch::Case* tagged = cases.tags.of(unifier.walk(subject.car()).term)) return tagged;
  }
  return &cases.any_pair;
}

[[gnu::always_inline]] inline const Instruction* select(Branch& branch, const Instruction& select) {
  const bool may_switch = branch.may_switch && may_look_ahead(branch, select.cases->is_first);
  const Switch::Case* found = may_switch ? case_for(branch, *select.cases) : nullptr;
  if (found == nullptr) [[unlikely]] {
    return select.other;
  }
  if (branch.pace.is_depth_first()) return found->code;
  if (found->doomed > 0) {
    branch.pace.suspend(found->before);
    branch.pace.add_doomed(branch.continuations.level(), found->doomed);
    if (found->before + found->after == 0) return found->code;
  } else if (found->after == 0) {
    return found->code;
  }
  return after_suspending(branch, found->after, *found->code);
}

// Adds to `skipped` the turns that the clauses before it would have taken.
[[gnu::always_inline]] inline const Instruction* next_viable(Branch& branch,
                                                             const Instruction* clause,
                                                             Delay& skipped) {
  const auto passes = [&](const Probe& probe) {
    return !may_look_ahead(branch, probe.is_first) || branch.evaluator.admits(probe);
  };
  for (; clause != nullptr && !clause->probes.empty() && branch.query.program.is_optimized() &&
         !std::ranges::all_of(clause->probes, passes);
       clause = clause->other) {
    skipped += clause->delay + clause->doomed;
  }
  return clause;
}

// Starts this clause and those after it, `delay` turns late.
[[gnu::always_inline]] inline const Instruction* enter_clause(Branch& branch,
                                                              const Instruction& clause,
                                                              Delay delay) {
  Delay skipped = clause.doomed;
  if (const Instruction* other = next_viable(branch, clause.other, skipped)) {
    branch.pace.suspend(delay);
    return branch.ask({Request::Kind::fork, clause.next, other, clause.delay, skipped});
  }
  if (skipped > 0) {
    branch.pace.suspend(std::exchange(delay, 0));
    branch.pace.add_doomed(branch.continuations.level(), skipped);
  }
  return after_suspending(branch, delay + clause.delay, *clause.next);
}

[[gnu::always_inline]] inline const Instruction* choose(Branch& branch, const Instruction& choice) {
  Delay delay = choice.delay;
  const Instruction* clause = next_viable(branch, choice.other, delay);
  if (clause != nullptr) return enter_clause(branch, *clause, delay);
  branch.pace.suspend(delay);
  return &fail_instruction;
}

}  // namespace chrkanren
