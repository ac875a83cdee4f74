// What a rule's head asks of the outermost layer of a term.
#pragma once

#include "state/substitution.hpp"

namespace chrkanren {

struct Trigger {
  Shape shape;   // `variable` for a side that matches anything
  Term example;  // the atom, or a compound term with the right constructor
  bool starts_with_atom = false;
  // The example is the user's own, who may change its parts between queries.
  bool is_constant = false;

  bool is_bare() const { return shape == Shape::variable; }
  // What the first child must equal, or nothing.
  Term first_part() const { return starts_with_atom ? example.child(0) : Term(); }
  // The term is walked.
  bool matches(const Substitution& substitution, Term term) const {
    if (is_bare()) return true;
    if (shape == Shape::atom) return equal_atoms(example, term);
    return example.same_constructor(term) &&
           (!starts_with_atom || equal_atoms(first_part(), substitution.walk(term.child(0)).term));
  }
};

}  // namespace chrkanren
