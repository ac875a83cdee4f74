// Code for `==` and `===`. One side is built. The other is a pattern, which is built only where it
// meets a variable, and whose new variables are often never made.
#pragma once

#include "compiler/head.hpp"

namespace chrkanren {

// Returns false if the equation can bind nothing.
bool compile_equation(Emitter& emitter, Block& block, Mode mode, const Form& left,
                      const Form& right, Head* head);

}  // namespace chrkanren
