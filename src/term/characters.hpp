// Scheme's procedures on characters, without a call into Scheme. Each gives exactly Scheme's
// result, or nothing for what is not a character, and for the class of one beyond ASCII.
#pragma once

#include "term/term.hpp"

namespace chrkanren::characters {

inline bool is_character(Term a) { return SCM_CHARP(a.scm()); }
inline Fixnum code_of(Term a) { return SCM_CHAR(a.scm()); }

inline Term to_integer(Term a) { return is_character(a) ? Term::fixnum(code_of(a)) : Term(); }

template <class Order>
Term in_order(Term a, Term b) {
  if (!is_character(a) || !is_character(b)) return {};
  return Term::boolean(Order()(code_of(a), code_of(b)));
}

// Whether it lies in one of the ranges, which are given as first, last, first, last.
template <char... Ends>
Term is_among(Term a) {
  constexpr std::array<Fixnum, sizeof...(Ends)> ends{Ends...};
  constexpr Fixnum last_in_ascii = 127;
  if (!is_character(a) || code_of(a) > last_in_ascii) return {};
  bool is_inside = false;
  for (std::size_t i = 0; i < ends.size(); i += 2) {
    is_inside = is_inside || (ends[i] <= code_of(a) && code_of(a) <= ends[i + 1]);
  }
  return Term::boolean(is_inside);
}

}  // namespace chrkanren::characters
