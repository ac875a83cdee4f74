// The built-in constraints that an answer must show, with none that the others imply.
#pragma once

#include "state/unifier.hpp"

namespace chrkanren {

// It holds if any pair differs.
using Disequality = Vec<TermPair>;

struct Residue {
  struct Typed {
    const Type* type;
    Term variable;
  };

  Vec<Typed> types;
  Vec<Disequality> disequalities;
  Vec<TermPair> absences;  // part, variable
  // Left out for a hidden variable, which the rules on `==` might not let make a difference.
  Vec<Disequality> doubtful;
};

// All terms in the result are resolved. Only the doubtful have variables that are not `shown`.
// `stored` are the disequalities that wait in the store. The `shared` variables count as shown, but
// their own constraints are not collected.
Residue residue_of(const Unifier& unifier, Terms shown, std::span<const TermPair> stored,
                   const Table<Term, bool>& shared = {});

}  // namespace chrkanren
