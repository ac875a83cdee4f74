// What attributes and demons know about variables, as terms that can be copied.
#pragma once

#include "state/attribute.hpp"
#include "state/unifier.hpp"

namespace chrkanren {

// Gives terms (attribute variable value) and (attribute triggers priority done operator argument
// ...).
class AttributionReader {
 public:
  explicit AttributionReader(const Substitution& substitution) : substitution_(substitution) {}

  // Leaves out the demons that it has given for another variable.
  Vec<Term> read(Term variable);

 private:
  const Substitution& substitution_;
  Table<Term, bool> seen_;
};

// Takes the rest of such a term. What it says is left on the agenda, as a legacy to its variables.
void restore_attribution(Unifier& unifier, const Attribute& attribute, Terms parts);

}  // namespace chrkanren
