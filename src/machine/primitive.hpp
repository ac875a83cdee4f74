// Relations whose code is written in C++. The arguments arrive in the first registers.
#pragma once

#include "machine/propagation.hpp"

namespace chrkanren {

using Action = const Instruction* (*)(Branch&, const Instruction&);

// A step of `owner` that needs its first `live` registers. Unless it is marked otherwise, it runs
// only in its turn.
Instruction* make_step(const Operator& owner, Action action, std::size_t live, Term data = {});
// One whose code is a single step.
Operator* make_primitive(Term name, std::size_t arity, Action action);

inline const Operator& owner_of(const Instruction& step) {
  return *step.left.constant.as<Operator>();
}

inline bool performs(const Instruction& step, Action action) { return step.perform == action; }

// Engine data, which Scheme never sees, in a register or an instruction.
template <class T>
T& data_in(Term place) {
  return *std::bit_cast<T*>(place);
}

template <class T>
T& data_of(const Instruction& step) {
  return data_in<T>(step.right.constant);
}

// Ends a primitive that has used the unifier, which may have woken constraints.
const Instruction* concluding(bool succeeded);

}  // namespace chrkanren
