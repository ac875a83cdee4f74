// Instructions of the commonest shapes have code of their own for their commonest cases.
#pragma once

#include "goal/code.hpp"

namespace chrkanren {

// Null if it has none.
Shortcut shortcut_for(const Instruction& instruction);

}  // namespace chrkanren
