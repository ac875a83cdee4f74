// What the unifier must know about the heads `(== a b)` and `(absento part whole)`.
#pragma once

#include "rules/compile/rule.hpp"
#include "state/extensions.hpp"

namespace chrkanren {

void extend_equality(Extensions& extensions, const Rule& rule, const Clause& head);
void extend_absence(Extensions& extensions, const Clause& head);

}  // namespace chrkanren
