// Calls, and goals that arrive as Scheme values.
#pragma once

#include "machine/propagation.hpp"

namespace chrkanren {

// Each method returns the next instruction.
class Caller {
 public:
  Caller(Branch& branch, Propagation& propagation) : branch_(branch), propagation_(propagation) {}

  // After its first call in a query, a name leads straight to its relation's code or its plan.
  [[gnu::always_inline]] const Instruction* call(Branch& branch, const Instruction& call) {
    if (call.left.kind == Template::Kind::external) [[likely]] {
      const Link::Entry& entry = branch.evaluator.link->entry(call.left.index);
      if (Link* relation = entry.relation; relation != nullptr && entry.arity == call.arity)
          [[likely]] {
        build_arguments(branch, call, relation->register_count);
        return enter(branch, *relation);
      }
      if (const Plan* plan = entry.plan;
          plan != nullptr && entry.arity == call.arity && !branch.pace.is_ahead()) {
        return propagation_.post(*plan, build_arguments(branch, call, call.arity));
      }
    }
    return call_generally(call);
  }
  // `form` is what gave the goal, if that is known.
  const Instruction* run(Term value, const Form* form);
  // The instructions of the same names.
  const Instruction* all_of();
  const Instruction* one_of(const Instruction& self);

 private:
  [[gnu::always_inline]] static std::span<Term> build_arguments(Branch& branch,
                                                                const Instruction& call,
                                                                std::size_t room) {
    const std::span<Term> bank = branch.spare_registers(room);
    Term* argument = bank.data();
    if (!call.slots.empty()) [[likely]] {
      branch.save(call.slots, argument);
    } else {
      for (const Template& term : call.arguments) *argument++ = branch.evaluator.build(term);
    }
    return bank.first(call.arity);
  }
  // The arguments are in the spare registers, for this and the next.
  [[gnu::always_inline]] static const Instruction* enter(Branch& branch, Link& relation) {
    branch.swap_registers();
    branch.evaluator.link = &relation;
    return branch.pace.count_call() ? relation.code : branch.give_way(*relation.code);
  }
  const Instruction* call_operator(const Operator& callee, Terms arguments);

  const Instruction* call_generally(const Instruction& call);
  const Instruction* call_value(Term callee, std::span<Term> arguments, const Instruction& call);
  const Instruction* enter_site(const Goal& goal);
  const Instruction* combine(const Operator& connective, Term parts);
  bool resolves_for(const Operator* callee, const Instruction& call) const;

  Branch& branch_;
  Propagation& propagation_;
};

}  // namespace chrkanren
