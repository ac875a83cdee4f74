// Compiles a head of a rule, and the guards that follow it, to the register code in matching mode.
#pragma once

#include "compiler/known.hpp"
#include "rules/compile/rule.hpp"

namespace chrkanren {

// `known` are the slots that have values before the stage. Gives the number of registers.
std::size_t compile_stage(const Occurrence& occurrence, const Known& known, Stage& stage);

}  // namespace chrkanren
