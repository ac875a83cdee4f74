// Calls, and goals that arrive as Scheme values.
#pragma once

#include "machine/propagation.hpp"

namespace chrkanren {

// Each method returns the next instruction.
class Caller {
 public:
  Caller(Branch& branch, Propagation& propagation) : branch_(branch), propagation_(propagation) {}

  // After its first call in a query, a name leads straight to its relation's code.
  [[gnu::always_inline]] const Instruction* call(const Instruction& call) {
    if (call.left.kind == Template::Kind::external) {
      const Link::Entry& entry = branch_.evaluator.link->entry(call.left.index);
      if (entry.relation != nullptr && entry.arity == call.arguments.size()) [[likely]] {
        build_arguments(call, entry.relation->register_count);
        return enter(*entry.relation);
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
  [[gnu::always_inline]] std::span<Term> build_arguments(const Instruction& call,
                                                         std::size_t room) {
    const std::span<Term> bank = branch_.spare_registers(room);
    Term* argument = bank.data();
    Evaluator& evaluator = branch_.evaluator;
    for (const Template& term : call.arguments) *argument++ = evaluator.build(term);
    return bank.first(call.arguments.size());
  }
  // The arguments are in the spare registers, for this and the next.
  [[gnu::always_inline]] const Instruction* enter(Link& relation) {
    Branch& branch = branch_;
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
