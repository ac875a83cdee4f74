// When two answers with constraints or binders are the same.
#pragma once

#include "machine/branch.hpp"

namespace chrkanren {

// For copies of an answer's values and constraints, a term that does not depend on the choice of
// bound names, on the order of the constraints, or on repeats of those that no rule counts.
// Answers whose normal forms are alike mean the same.
Term normal_form(Branch& branch, Terms values, Term constraints);

}  // namespace chrkanren
