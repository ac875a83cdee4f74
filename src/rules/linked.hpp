#pragma once

#include "rules/store.hpp"

namespace chrkanren {

// The unbound variables of `term`, then those that a chain of constraints connects with them.
Vec<Term> linked_variables(const Substitution& substitution, const Store& store, Term term);
// The unbound variables of `term` that have a built-in constraint, or are in a stored one.
Vec<Term> constrained_variables(const Substitution& substitution, const Store& store, Term term);

}  // namespace chrkanren
