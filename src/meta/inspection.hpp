// The primitives behind the goals that look at the search itself: `findallo`, `copy-termo`,
// `storedo` and `constrained-variables`.
#pragma once

#include "goal/operator.hpp"

namespace chrkanren {

Vec<const Operator*> inspection_primitives();

}  // namespace chrkanren
