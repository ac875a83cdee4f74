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
  return branch.pace.may_go_on() ? &next : branch.hold(next);
}

// The rules that a clause would fire before it fails must still fire.
inline bool may_look_ahead(Branch& branch, bool is_first) {
  return is_first || branch.store().is_unused();
}

[[gnu::always_inline]] inline const Instruction* select(Branch& branch, const Instruction& select) {
  const Switch& cases = *select.cases;
  const Unifier& unifier = branch.unifier();
  if (!branch.query.program.is_optimized() || unifier.extensions.reach_plain_data() ||
      unifier.extensions.cross_types() || !may_look_ahead(branch, cases.is_first)) {
    return select.other;
  }
  const Term subject = unifier.walk(branch[cases.subject]).term;
  if (cases.keeps_walked) branch[cases.subject] = subject;
  if (!subject.is_pair()) return subject.is_unique() ? cases.atoms.of(subject) : select.other;
  if (cases.tags.listed.size() == 0) return cases.any_pair;
  const Term tag = unifier.walk(subject.car()).term;
  return tag.is_unique() ? cases.tags.of(tag) : cases.any_pair;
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
