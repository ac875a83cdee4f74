// Relations whose code is written in C++. The arguments arrive in the first registers.
#pragma once

#include "machine/propagation.hpp"

namespace chrkanren {

using Action = const Instruction* (*)(Branch&, const Instruction&);

// Whether a step must wait for its branch's turn, because someone could notice if it ran early.
enum class Timing : std::uint8_t { in_turn, any_time };

struct Step {
  Action action;
  const Operator* owner;
  Term data;
  Timing timing;
};

// A step of `owner` that needs its first `live` registers.
const Instruction* make_step(const Operator& owner, Action action, std::size_t live, Term data = {},
                             Timing timing = Timing::in_turn);

// One whose code is a single step.
Operator* make_primitive(Term name, std::size_t arity, Action action);

inline const Operator& owner_of(const Instruction& step) { return *step.step->owner; }
inline bool performs(const Instruction& instruction, Action action) {
  return instruction.opcode == Opcode::perform && instruction.step->action == action;
}

// Engine data, which Scheme never sees, in a register or an instruction.
template <class T>
T& data_in(Term place) {
  return *std::bit_cast<T*>(place);
}
template <class T>
T& data_of(const Instruction& step) {
  return data_in<T>(step.step->data);
}

// Ends a primitive that has used the unifier, which may have woken constraints.
extern const Instruction settle_instruction;
inline const Instruction* concluding(bool succeeded) {
  return succeeded ? &settle_instruction : &fail_instruction;
}

}  // namespace chrkanren
