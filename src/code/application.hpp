// A call of a Scheme procedure, in a term or a guard.
#pragma once

#include "code/link.hpp"
#include "goal/natives.hpp"

namespace chrkanren {

// Its instruction repeats the first two operands in `b` and `c`, and has the native's bit in `d`.
struct Application {
  const Form* form;
  const Native* native;        // a guess from the name, or null
  std::optional<Slot> name{};  // the external that gives the procedure
  Register procedure = 0;      // otherwise
  Vec<Operand> operands{};
  const Instruction* undecided = nullptr;  // where a filter goes rather than call Scheme
};

}  // namespace chrkanren
