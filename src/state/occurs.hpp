// The occurs check, and the search for terms that need none.
#pragma once

#include "state/substitution.hpp"

namespace chrkanren {

Term occurs_check(const Substitution& substitution, Term variable, Term value);

// Returns `value` or its equal, marked if it proves ground; or nothing if it holds the variable.
[[gnu::always_inline]] inline Term checked_value(const Substitution& substitution, Term variable,
                                                 Term value) {
  const bool is_safe =
      value.known_ground() || !variable.variable().is_captured() || value.is_variable();
  return is_safe ? value : occurs_check(substitution, variable, value);
}

// Binds a variable after the occurs check alone, whatever suspensions it has.
inline bool bind_plainly(Substitution& substitution, Term variable, Term value) {
  value = checked_value(substitution, variable, value);
  if (value) substitution.bind(variable.variable(), value);
  return static_cast<bool>(value);
}

// The term, marked as ground if it has no variable at all, and at most `budget` compound parts.
Term noting_groundness(Term term, std::size_t budget = SIZE_MAX);

}  // namespace chrkanren
