// Code for the built-in goals that never suspend or branch by themselves: equations, disequalities,
// `absento` and the types.
#pragma once

#include "compiler/head.hpp"

namespace chrkanren {

// Null unless the form calls one of them.
const Operator* built_in_called(const Emitter& emitter, const Form& form);

// `head` is null outside the head of a clause.
void compile_built_in(Emitter& emitter, Block& block, const Form& goal, Head* head);

}  // namespace chrkanren
