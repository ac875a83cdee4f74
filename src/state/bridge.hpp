// Rules on `==` that cross types. Structure cannot refute an equation that such a rule may yet
// take, so the equation waits.
#pragma once

#include "state/trigger.hpp"

namespace chrkanren {

// The sort of all that one of Guile's type predicates accepts, or `any` for another name.
Sort sort_tested_by(Term name);

// A head `(== a b)` whose sides may differ in their outermost layers.
struct Bridge {
  struct End {
    Trigger trigger;
    // What the rule's guards first ask of a bare side, if that is evident.
    const Type* type = nullptr;
    Term predicate{};
    Term predicate_name{};
    bool is_deferred = false;  // `predicate` is a thunk that gives it

    // Whether the term, or some value of it, might match.
    bool admits(const Substitution& substitution, Walked term) const;
  };

  End first;
  End second;
};

// Whether two terms cannot unify structurally, but one of `bridges` might take them once more of
// their variables are bound.
bool awaits_bridge(std::span<const Bridge> bridges, const Substitution& substitution, Walked a,
                   Walked b);

// The atom that a variable must be to equal `other`, if all the bridges between them end in it.
Term only_crossing(std::span<const Bridge> bridges, const Substitution& substitution,
                   Walked variable, Walked other);

}  // namespace chrkanren
