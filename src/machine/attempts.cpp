#include "machine/attempts.hpp"

#include "machine/branch.hpp"

namespace chrkanren {

const Instruction* Attempts::begin(Branch& branch, const Instruction& attempt) {
  Substitution& substitution = branch.substitution();
  Continuations& continuations = branch.continuations;
  if (empty()) trail_.begin(substitution);
  const Stamp first_young = substitution.first_young();
  branch.lookups.prepare_to_fork();
  branch.share();
  const std::size_t first_register = saved_.size();
  const std::span<const Register> live = attempt.other->live();
  branch.save(live, saved_.extend(live.size()));
  new (open_.extend(1)) Open{branch.snapshot(*attempt.other),
                             first_register,
                             continuations.level() + attempt.a,
                             attempt.b != 0,
                             continuations.shared_level(),
                             first_young,
                             trail_.length()};
  substitution.set_trail(&trail_);
  branch.push(*attempt.third, attempt.a);
  continuations.enclose_in(Enclosure::attempt);
  // So an answer for it, and a failure, both stop there.
  continuations.share_up_to(continuations.level());
  return attempt.next;
}

const Instruction* Attempts::commit(Branch& branch) {
  const Open& open = innermost();
  CHRKANREN_ASSERT(branch.continuations.level() == open.level);
  if (open.once) branch.pace.take_doomed(open.level);
  branch.substitution().reclaim(open.first_young);
  trail_.tidy(open.trail_length, branch.substitution());
  end(branch);
  return &proceed_instruction;
}

const Instruction* Attempts::backtrack(Branch& branch) {
  const Open& open = innermost();
  CHRKANREN_ASSERT(branch.continuations.level() == open.level);
  branch.pace.suspend(branch.pace.take_doomed(open.level));
  branch.continuations.recycle(branch.continuations.pop(), *branch.evaluator.heap);
  trail_.undo_to(open.trail_length);
  const Instruction* next = branch.load(open.alternative, innermost_registers().data());
  branch.substitution().reclaim(open.first_young);
  end(branch);
  return next;
}

void Attempts::end(Branch& branch) {
  branch.continuations.share_up_to(innermost().shared_level);
  pop();
  if (!empty()) return;
  trail_.commit(branch.substitution());
  branch.substitution().set_trail(nullptr);
}

void Attempts::freeze(Substitution& running) {
  Bindings latest = running.bindings();
  Stack<Trail::Version> versions;
  for (Open& each : open_.items()) versions.push({&each.alternative.bindings, each.trail_length});
  versions.push({&latest, trail_.length()});
  trail_.make_persistent(versions.items());
  running.load(latest);
  running.set_trail(nullptr);
}

}  // namespace chrkanren
