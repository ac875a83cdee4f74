// Common Scheme procedures, evaluated without leaving C++.
#pragma once

#include "term/term.hpp"

namespace chrkanren {

// Each function gives exactly Scheme's result, or nothing to leave the case to Scheme.
struct Native {
  const char* spelling;
  Term (*unary)(Term) = nullptr;
  Term (*binary)(Term, Term) = nullptr;
  bool associates = false;  // more arguments fold from the left
  Term procedure{};

  Term apply(Terms arguments) const {
    if (arguments.size() == 1) return unary != nullptr ? unary(arguments[0]) : Term();
    if (binary == nullptr || arguments.empty() || (arguments.size() > 2 && !associates)) return {};
    Term result = arguments[0];
    for (std::size_t i = 1; result && i < arguments.size(); ++i) {
      result = binary(result, arguments[i]);
    }
    return result;
  }
};

// Finds each procedure in the current module, which is the engine's. A name whose value is not
// Guile's own procedure gets no native.
void initialize_natives();
// A guess by name. The caller must check that the name still denotes `procedure`.
const Native* native_named(Term name);
// Null for any value but a native's procedure.
const Native* native_of(Term value);

}  // namespace chrkanren
