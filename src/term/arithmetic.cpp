// Fixnums and floats are worked out here. Other numbers, and mixtures, go to libguile's own code.
#include "term/arithmetic.hpp"

#include <cmath>
#include <functional>

#include "limits/meter.hpp"

namespace chrkanren::arithmetic {
namespace {

bool floating(Term a) { return SCM_REALP(a.scm()); }
bool number(Term a) { return a.is_number(); }
bool real(Term a) { return a.is_number() && !SCM_COMPLEXP(a.scm()); }
bool integer(Term a) { return a.is_fixnum() || SCM_BIGP(a.scm()); }
double to_double(Term a) { return SCM_REAL_VALUE(a.scm()); }

Term result(Term value) { return value; }
Term result(bool value) { return Term::boolean(value); }
// Fixnums have two spare bits, so only a product can overflow before this test.
Term result(Fixnum value) {
  const Term small = Term::fixnum(value);
  return small.to_fixnum() == value ? small : Term();
}
Term result(double value) {
  struct Float {
    Word header;
    double value;
  };
  static_assert(offsetof(Float, value) == offsetof(scm_t_double, real));
  return Term::object(make<Float>(Word{scm_tc16_real}, value)).as_ground();
}

// An operation on a huge number takes as long as thousands of steps.
void note_size(Term a) {
  if (SCM_FRACTIONP(a.scm())) {
    note_size(Term(scm_numerator(a.scm())));
    note_size(Term(scm_denominator(a.scm())));
  } else if (SCM_BIGP(a.scm())) {
    Meter::note_work(scm_to_size_t(scm_integer_length(a.scm())) / 8);
  }
}

using Domain = bool (*)(Term);
constexpr auto no_shortcut = [](auto... /*operands*/) { return Term(); };

template <Domain Accepts, SCM (*General)(SCM)>
Term unary(Term a) {
  note_size(a);
  return Accepts(a) ? Term(General(a.scm())).as_ground() : Term();
}

template <Domain Accepts, SCM (*General)(SCM), auto Shortcut, auto OnFloat = Shortcut>
Term unary(Term a) {
  const Term quick = a.is_fixnum() ? result(Shortcut(a.to_fixnum()))
                     : floating(a) ? result(OnFloat(to_double(a)))
                                   : Term();
  return quick ? quick : unary<Accepts, General>(a);
}

template <Domain Accepts, SCM (*General)(SCM, SCM), auto OnFloats>
[[gnu::noinline]] Term beyond_fixnums(Term a, Term b) {
  if (floating(a) && floating(b)) {
    if (const Term quick = result(OnFloats(to_double(a), to_double(b)))) return quick;
  }
  note_size(a);
  note_size(b);
  return Accepts(a) && Accepts(b) ? Term(General(a.scm(), b.scm())).as_ground() : Term();
}

template <Domain Accepts, SCM (*General)(SCM, SCM), auto Shortcut, auto OnFloats = Shortcut>
Term binary(Term a, Term b) {
  if (a.is_fixnum() && b.is_fixnum()) [[likely]] {
    if (const Term quick = result(Shortcut(a.to_fixnum(), b.to_fixnum()))) return quick;
  }
  return beyond_fixnums<Accepts, General, OnFloats>(a, b);
}

template <SCM (*General)(SCM, SCM), auto Shortcut>
Term integer_division(Term a, Term b) {
  return b == Term::fixnum(0) ? Term() : binary<integer, General, Shortcut, no_shortcut>(a, b);
}

Term product(Fixnum a, Fixnum b) {
  Fixnum value = 0;
  return __builtin_mul_overflow(a, b, &value) ? Term() : result(value);
}

// Many processors divide 32 bits much faster than 64.
Fixnum truncated_remainder(Fixnum a, Fixnum b) {
  if (static_cast<Word>(a | b) >> 32U != 0) return a % b;
  return static_cast<std::uint32_t>(a) % static_cast<std::uint32_t>(b);
}

Fixnum floored_remainder(Fixnum a, Fixnum b) {
  const Fixnum rest = truncated_remainder(a, b);
  return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

// Between floats, the ties that matter are a NaN and zeros of two signs.
template <SCM (*General)(SCM, SCM), auto Beats>
Term extremum(Term a, Term b) {
  if (a.is_fixnum() && b.is_fixnum()) return Beats(b.to_fixnum(), a.to_fixnum()) ? b : a;
  if (floating(a) && floating(b)) {
    if (Beats(to_double(b), to_double(a))) return b;
    if (Beats(to_double(a), to_double(b))) return a;
  }
  return beyond_fixnums<real, General, no_shortcut>(a, b);
}

SCM negated(SCM a) { return scm_difference(a, SCM_UNDEFINED); }
SCM in_decimal(SCM a) { return scm_number_to_string(a, SCM_UNDEFINED); }
bool finite(Term a) { return real(a) && (!floating(a) || std::isfinite(to_double(a))); }
bool positive_float(Term a) { return floating(a) && to_double(a) > 0; }

}  // namespace

Term add(Term a, Term b) { return binary<number, scm_sum, std::plus{}>(a, b); }
Term subtract(Term a, Term b) { return binary<number, scm_difference, std::minus{}>(a, b); }
Term multiply(Term a, Term b) {
  return binary<number, scm_product, product, std::multiplies{}>(a, b);
}
Term divide(Term a, Term b) {
  return b == Term::fixnum(0) ? Term() : beyond_fixnums<real, scm_divide, std::divides{}>(a, b);
}
Term min(Term a, Term b) { return extremum<scm_min, std::less{}>(a, b); }
Term max(Term a, Term b) { return extremum<scm_max, std::greater{}>(a, b); }
Term quotient(Term a, Term b) { return integer_division<scm_quotient, std::divides{}>(a, b); }
Term remainder(Term a, Term b) {
  return integer_division<scm_remainder, truncated_remainder>(a, b);
}
Term modulo(Term a, Term b) { return integer_division<scm_modulo, floored_remainder>(a, b); }
Term gcd(Term a, Term b) { return beyond_fixnums<integer, scm_gcd, no_shortcut>(a, b); }
Term bitwise_and(Term a, Term b) {
  return binary<integer, scm_logand, std::bit_and{}, no_shortcut>(a, b);
}
Term bitwise_or(Term a, Term b) {
  return binary<integer, scm_logior, std::bit_or{}, no_shortcut>(a, b);
}
Term bitwise_xor(Term a, Term b) {
  return binary<integer, scm_logxor, std::bit_xor{}, no_shortcut>(a, b);
}

Term equal(Term a, Term b) { return binary<number, scm_num_eq_p, std::equal_to{}>(a, b); }
Term less(Term a, Term b) { return binary<real, scm_less_p, std::less{}>(a, b); }
Term less_or_equal(Term a, Term b) { return binary<real, scm_leq_p, std::less_equal{}>(a, b); }
Term greater(Term a, Term b) { return binary<real, scm_gr_p, std::greater{}>(a, b); }
Term greater_or_equal(Term a, Term b) {
  return binary<real, scm_geq_p, std::greater_equal{}>(a, b);
}

Term negate(Term a) { return unary<number, negated, std::negate{}>(a); }
Term abs(Term a) {
  return unary<real, scm_abs, [](Fixnum n) { return std::abs(n); }, no_shortcut>(a);
}
Term increment(Term a) { return add(a, Term::fixnum(1)); }
Term decrement(Term a) { return subtract(a, Term::fixnum(1)); }
Term floor(Term a) { return unary<real, scm_floor>(a); }
Term ceiling(Term a) { return unary<real, scm_ceiling>(a); }
Term round(Term a) { return unary<real, scm_round_number>(a); }
Term truncate(Term a) { return unary<real, scm_truncate_number>(a); }
Term sqrt(Term a) { return unary<real, scm_sqrt>(a); }
Term exp(Term a) { return unary<real, scm_exp>(a); }
Term log(Term a) { return unary<positive_float, scm_log>(a); }
Term sin(Term a) { return unary<real, scm_sin>(a); }
Term cos(Term a) { return unary<real, scm_cos>(a); }
Term to_inexact(Term a) { return unary<real, scm_exact_to_inexact>(a); }
Term to_exact(Term a) { return unary<finite, scm_inexact_to_exact>(a); }
Term to_string(Term a) { return unary<number, in_decimal>(a); }

Term is_zero(Term a) {
  return unary<number, scm_zero_p, [](auto n) { return n == 0; }>(a);
}
Term is_positive(Term a) {
  return unary<real, scm_positive_p, [](auto n) { return 0 < n; }>(a);
}
Term is_negative(Term a) {
  return unary<real, scm_negative_p, [](auto n) { return n < 0; }>(a);
}
Term is_even(Term a) {
  return unary<integer, scm_even_p, [](Fixnum n) { return n % 2 == 0; }, no_shortcut>(a);
}
Term is_odd(Term a) {
  return unary<integer, scm_odd_p, [](Fixnum n) { return n % 2 != 0; }, no_shortcut>(a);
}
Term is_real(Term a) { return result(real(a)); }
Term is_integer(Term a) { return result(integer(a) || scm_is_integer(a.scm()) != 0); }
Term is_exact_integer(Term a) { return result(integer(a)); }

}  // namespace chrkanren::arithmetic
