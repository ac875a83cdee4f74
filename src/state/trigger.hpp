// What a rule's head asks of the outermost layer of a term.
#pragma once

#include "state/substitution.hpp"

namespace chrkanren {

struct Trigger {
  Shape shape;      // `variable` for a side that matches anything
  Term example;     // the atom, or a compound term with the right constructor
  Term first_part;  // an atom that the first child must equal, if the head has one there

  bool is_bare() const { return shape == Shape::variable; }
  // The term is walked.
  bool matches(const Substitution& substitution, Term term) const {
    if (is_bare()) return true;
    if (shape == Shape::atom) return equal_atoms(example, term);
    return example.same_constructor(term) &&
           (!first_part || equal_atoms(first_part, substitution.walk(term.child(0)).term));
  }
};

}  // namespace chrkanren
