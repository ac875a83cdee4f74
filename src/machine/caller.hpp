// Calls, and goals that arrive as Scheme values.
#pragma once

#include "machine/propagation.hpp"

namespace chrkanren {

// For goals that are Scheme values.
extern const Instruction all_of_instruction;
extern const Instruction one_of_instruction;
extern const Instruction in_order_instruction;
extern const Instruction run_instruction;

// Each method returns the next instruction.
class Caller {
 public:
  Caller(Branch& branch, Propagation& propagation) : branch_(branch), propagation_(propagation) {}

  // The instructions of the same names.
  const Instruction* call(const Instruction& call);
  const Instruction* run(Term value, const Point& from);
  const Instruction* all_of();
  const Instruction* one_of(const Instruction& self);
  // The goal that a plain Scheme procedure returns.
  Term goal_from(Term procedure, std::span<Term> arguments, const Point& from);

 private:
  // In the spare registers.
  [[gnu::always_inline]] std::span<Term> arguments_of(const Instruction& call) {
    const std::span<Term> bank = branch_.spare_registers(call.c);
    branch_.save({call.registers, call.c}, bank.data());
    return bank.first(call.c);
  }
  // The arguments are in the spare registers, for this and the next.
  const Instruction* enter(Link& relation);
  const Instruction* call_operator(const Operator& callee, Terms arguments);

  const Instruction* call_value(Term callee, std::span<Term> arguments, const Point& from);
  const Instruction* enter_site(const Goal& goal);
  const Instruction* combine(const Operator& connective, Term parts);
  bool resolves_for(const Operator* callee) const;

  Branch& branch_;
  Propagation& propagation_;
};

}  // namespace chrkanren
