// The propagating streams. What is left of an activation is a continuation, so it costs no C++
// stack, and every branch of a body carries on with its own copy.
#pragma once

#include "machine/branch.hpp"

namespace chrkanren {

// The instruction that runs a goal which Scheme gave.
const Instruction* about_to_run(Branch& branch, Term goal);
// After a goal that may have queued demons.
const Instruction* start_demons(Branch& branch);

// Each method returns the next instruction.
class Propagation {
 public:
  explicit Propagation(Branch& branch)
      : branch_(branch), has_waiting_rules_(branch.query.program.has_waiting_rules()) {}

  const Instruction* post(const Plan& plan, const Term* arguments);

  // After a built-in goal, which may have woken constraints or left errands.
  const Instruction* conclude(bool succeeded) {
    if (!succeeded) return &fail_instruction;
    return branch_.unifier().agenda.empty() ? &proceed_instruction : take_up_agenda();
  }
  const Instruction* take_up_agenda();
  // For a continuation that is not code.
  const Instruction* resume(const Continuation& task);

 private:
  const Instruction* run_body(const Rule* rule);
  const Instruction* run_body_and_go_on(const Instruction& body);
  const Instruction* run_demon();
  const Instruction* take_turn();
  const Instruction* wake(Constraint& constraint);
  const Instruction* go_on_with(Constraint& kept_equation);
  const Instruction* run_errand(Errand::Kind kind, TermPair terms);
  const Instruction* post_disequality(TermPair terms);
  const Instruction* post(Builtin constraint, Terms arguments);
  const Instruction* reify(Term values);
  const Instruction* answer();

  Branch& branch_;
  bool has_waiting_rules_;
  Vec<WakeUp> woken_;
  Steps trial_budget_ = 1 << 12;
};

}  // namespace chrkanren
