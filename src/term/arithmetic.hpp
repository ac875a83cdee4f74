// Scheme's procedures on numbers, without a call into Scheme. Each gives exactly Scheme's result,
// or nothing where Scheme would raise an exception or look for a method.
#pragma once

#include "term/term.hpp"

namespace chrkanren::arithmetic {

Term add(Term a, Term b);
Term subtract(Term a, Term b);
Term multiply(Term a, Term b);
Term divide(Term a, Term b);
Term min(Term a, Term b);
Term max(Term a, Term b);
Term quotient(Term a, Term b);
Term remainder(Term a, Term b);
Term modulo(Term a, Term b);
Term gcd(Term a, Term b);
Term bitwise_and(Term a, Term b);
Term bitwise_or(Term a, Term b);
Term bitwise_xor(Term a, Term b);

Term equal(Term a, Term b);
Term less(Term a, Term b);
Term less_or_equal(Term a, Term b);
Term greater(Term a, Term b);
Term greater_or_equal(Term a, Term b);

Term negate(Term a);
Term abs(Term a);
Term increment(Term a);
Term decrement(Term a);
Term floor(Term a);
Term ceiling(Term a);
Term round(Term a);
Term truncate(Term a);
Term sqrt(Term a);
Term exp(Term a);
Term log(Term a);
Term sin(Term a);
Term cos(Term a);
Term to_inexact(Term a);
Term to_exact(Term a);
Term to_string(Term a);

Term is_zero(Term a);
Term is_positive(Term a);
Term is_negative(Term a);
Term is_even(Term a);
Term is_odd(Term a);
Term is_real(Term a);
Term is_integer(Term a);
Term is_exact_integer(Term a);

}  // namespace chrkanren::arithmetic
