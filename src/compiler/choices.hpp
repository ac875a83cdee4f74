// Code for the goals that have clauses.
#pragma once

#include "compiler/emitter.hpp"

namespace chrkanren {

// `conde` and `disj`. It suspends `delay` times first.
const Instruction* compile_disjunction(Emitter& emitter, const Form& whole, Forms clauses,
                                       Delay delay);

// `conda` and `condu`.
const Instruction* compile_attempts(Emitter& emitter, const Form& whole);

}  // namespace chrkanren
