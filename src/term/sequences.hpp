// Scheme's procedures that read lists, vectors and strings. Each gives exactly Scheme's result, or
// nothing where that could be an exception or could depend on the value of a variable.
#pragma once

#include "term/term.hpp"

namespace chrkanren::sequences {

inline Term car(Term a) { return a && a.is_pair() ? a.car() : Term(); }
inline Term cdr(Term a) { return a && a.is_pair() ? a.cdr() : Term(); }
template <Term (*Outer)(Term), Term (*Inner)(Term)>
Term compose(Term a) {
  return Outer(Inner(a));
}

Term length(Term items);
Term list_ref(Term items, Term index);
Term memq(Term key, Term items);
Term memv(Term key, Term items);
Term member(Term key, Term items);
Term assq(Term key, Term entries);
Term assv(Term key, Term entries);
Term assoc(Term key, Term entries);

Term vector_length(Term a);
Term vector_ref(Term a, Term index);

Term string_length(Term a);
Term string_equal(Term a, Term b);
Term string_less(Term a, Term b);
Term string_less_or_equal(Term a, Term b);
inline Term string_greater(Term a, Term b) { return string_less(b, a); }
inline Term string_greater_or_equal(Term a, Term b) { return string_less_or_equal(b, a); }

}  // namespace chrkanren::sequences
