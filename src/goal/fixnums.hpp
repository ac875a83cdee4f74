// The commonest native procedures, done without even a call when their operands are fixnums.
#pragma once

#include "term/arithmetic.hpp"

namespace chrkanren {

enum class FixnumCase : std::uint8_t {
  none,
  add,
  subtract,
  remainder,
  abs,
  is_zero,
  equal,
  less,
  less_or_equal,
  greater,
  greater_or_equal
};

inline FixnumCase fixnum_case_of(Term (*unary)(Term)) {
  if (unary == arithmetic::abs) return FixnumCase::abs;
  return unary == arithmetic::is_zero ? FixnumCase::is_zero : FixnumCase::none;
}

inline FixnumCase fixnum_case_of(Term (*binary)(Term, Term)) {
  using enum FixnumCase;
  if (binary == arithmetic::add) return add;
  if (binary == arithmetic::subtract) return subtract;
  // They agree where this case applies.
  if (binary == arithmetic::remainder || binary == arithmetic::modulo) return remainder;
  if (binary == arithmetic::equal) return equal;
  if (binary == arithmetic::less) return less;
  if (binary == arithmetic::less_or_equal) return less_or_equal;
  if (binary == arithmetic::greater) return greater;
  return binary == arithmetic::greater_or_equal ? greater_or_equal : none;
}

// Gives nothing to leave it to the procedure. A unary case takes its operand twice.
[[gnu::always_inline]] inline Term on_fixnums(FixnumCase operation, Term a, Term b) {
  using enum FixnumCase;
  if (!a.is_fixnum() || !b.is_fixnum()) return {};
  const Fixnum x = a.to_fixnum();
  const Fixnum y = b.to_fixnum();
  const auto number = [](Fixnum n) {
    return Term::fixnum(n).to_fixnum() == n ? Term::fixnum(n) : Term();
  };
  switch (operation) {
    case add: return number(x + y);
    case subtract: return number(x - y);
    case remainder:
      // Many processors divide 32 bits much faster than 64.
      if (y == 0 || static_cast<Word>(x | y) >> 32U != 0) return {};
      return Term::fixnum(static_cast<std::uint32_t>(x) % static_cast<std::uint32_t>(y));
    case abs: return number(x < 0 ? -x : x);
    case is_zero: return Term::boolean(x == 0);
    case equal: return Term::boolean(x == y);
    case less: return Term::boolean(x < y);
    case less_or_equal: return Term::boolean(x <= y);
    case greater: return Term::boolean(x > y);
    case greater_or_equal: return Term::boolean(x >= y);
    default: return {};
  }
}

}  // namespace chrkanren
