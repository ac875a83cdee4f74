// The one traversal behind unification, disequality and matching.
#pragma once

#include "state/occurs.hpp"

namespace chrkanren {

// Returns whether either is a variable.
[[gnu::always_inline]] inline bool put_newest_variable_first(Walked& a, Walked& b) {
  if (!b.term.is_variable()) return a.term.is_variable();
  if (!a.term.is_variable() || a.term.variable().stamp() < b.term.variable().stamp()) {
    std::swap(a, b);
  }
  return true;
}

// Walks two terms in step, from left to right, and returns whether they agree.
// `claim(a, b)` may take a pair of subterms out of the traversal. `join(variable, other)` decides
// where an unbound variable meets a different term; of two variables, the newer comes first.
template <class Claim, class Join>
bool congruent(const Substitution& substitution, Term a, Term b, Claim claim, Join join) {
  Stack<TermPair> pending;
  Visits visits;
  for (;;) {
    Walked left = substitution.walk(a);
    Walked right = substitution.walk(b);
    a = left.term;
    b = right.term;
    if (claim(a, b) || a == b) {
    } else if (put_newest_variable_first(left, right)) {
      if (!join(left, right.term)) return false;
    } else if (a.is_pair()) {
      if (!b.is_pair()) return false;
      if (visits.first(a, b)) {
        if (a.cdr() != b.cdr()) pending.push({a.cdr(), b.cdr()});
        a = a.car();
        b = b.car();
        continue;
      }
    } else if (!a.is_compound()) {
      if (!equal_atoms(a, b)) return false;
    } else {
      if (!a.same_constructor(b)) return false;
      if (visits.first(a, b)) {
        for (std::size_t i = a.arity(); i-- > 0;) pending.push({a.child(i), b.child(i)});
      }
    }
    if (pending.empty()) return true;
    const TermPair next = pending.pop();
    a = next.left;
    b = next.right;
  }
}

inline constexpr auto claim_nothing = [](Term, Term) { return false; };

// Whether two terms are already equal, with no help from a binding.
inline bool identical(const Substitution& substitution, Term a, Term b) {
  return congruent(substitution, a, b, claim_nothing, [](Walked, Term) { return false; });
}

// Offers `visit` every subterm, outside in and from left to right, while it returns true.
// It does not look inside a compound term for which `is_opaque` is true.
template <class Visitor, class Opaque>
bool for_each_subterm(const Substitution& substitution, Term term, Visitor visit,
                      Opaque is_opaque) {
  Stack<Term> pending;
  Visits visits;
  for (;;) {
    const Walked walked = substitution.walk(term);
    if (!visit(walked)) return false;
    term = walked.term;
    if (term.is_pair()) {
      if (!is_opaque(term) && visits.first(term)) {
        pending.push(term.cdr());
        term = term.car();
        continue;
      }
    } else if (term.is_compound() && !is_opaque(term) && visits.first(term)) {
      for (std::size_t i = term.arity(); i-- > 0;) pending.push(term.child(i));
    }
    if (pending.empty()) return true;
    term = pending.pop();
  }
}

}  // namespace chrkanren
