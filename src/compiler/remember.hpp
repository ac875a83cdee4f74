// A goal runs once for each answer of the goals before it, but its Scheme expressions are evaluated
// once for each entry of the `fresh`, clause, relation or rule around it. So an entry makes a
// memory that its branches share, and the first to reach an expression leaves the value there.
#pragma once

#include "goal/form.hpp"

namespace chrkanren {

// The goal with its memories written out.
const Form& remembering(const Source& source, const Form& goal);

}  // namespace chrkanren
