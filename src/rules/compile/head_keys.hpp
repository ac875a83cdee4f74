// The keys by which a head finds its candidates.
#pragma once

#include "compiler/known.hpp"
#include "rules/compile/rule.hpp"

namespace chrkanren {

// Sets a partner's key and structure_key, from what is known before it is matched.
void choose_keys(Stage& stage, const Known& known);

}  // namespace chrkanren
