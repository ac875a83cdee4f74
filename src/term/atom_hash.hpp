// A hash of atoms that agrees with `equal?`, which Guile's own `hash` does not.
#pragma once

#include "term/term.hpp"

namespace chrkanren {

void initialize_atom_hash();

Word hash_contents(Term atom);

// Equal for equal atoms, until one is mutated or `equal?` gets a new method.
inline Word atom_code(Term atom) {
  return atom.is_unique() ? atom.identity() : hash_contents(atom);
}

// Whether a term's code, or its constructor and children, are sure to stay as they are.
bool is_immutable(Term term);

}  // namespace chrkanren
