// The end of an interval: an exact integer of any size, or an infinity.
#pragma once

#include <cmath>

#include "term/term.hpp"

namespace chrkanren {

// Only fixnums are computed here; Guile does the rest.
class Bound {
 public:
  Bound() = default;
  explicit Bound(Term number) : number_(number) {}
  explicit Bound(Fixnum number) : number_(Term::fixnum(number)) {}

  static bool is_integer(Term term) {
    return term.is_fixnum() || (term.is_number() && SCM_BIGP(term.scm()));
  }
  static bool is_infinity(Term term) {
    return SCM_REALP(term.scm()) && std::isinf(SCM_REAL_VALUE(term.scm()));
  }

  Term term() const { return number_; }

  friend bool operator<(Bound a, Bound b) {
    if (are_small(a, b)) return a.small() < b.small();
    return scm_is_true(scm_less_p(a.scm(), b.scm()));
  }
  friend bool operator<=(Bound a, Bound b) { return !(b < a); }
  friend Bound operator+(Bound a, Bound b) {
    if (are_small(a, b) && SCM_FIXABLE(a.small() + b.small())) return Bound(a.small() + b.small());
    if (is_infinity(a.number_)) return a;  // A huge integer would count as another infinity.
    if (is_infinity(b.number_)) return b;
    return Bound(Term(scm_sum(a.scm(), b.scm())));
  }
  friend Bound operator-(Bound a, Bound b) {
    if (are_small(a, b) && SCM_FIXABLE(a.small() - b.small())) return Bound(a.small() - b.small());
    if (is_infinity(a.number_)) return a;
    if (is_infinity(b.number_)) return Bound(Term(scm_difference(b.scm(), SCM_UNDEFINED)));
    return Bound(Term(scm_difference(a.scm(), b.scm())));
  }
  Bound next() const { return *this + Bound(1); }
  Bound previous() const { return *this - Bound(1); }

 private:
  static bool are_small(Bound a, Bound b) { return a.number_.is_fixnum() && b.number_.is_fixnum(); }
  Fixnum small() const { return number_.to_fixnum(); }
  SCM scm() const { return number_.scm(); }

  Term number_;
};

// The same operations with no checks, for integers so small that no sum of a few can overflow.
class SmallBound {
 public:
  SmallBound() = default;
  explicit SmallBound(Term number) : number_(number.to_fixnum()) {}
  explicit SmallBound(Fixnum number) : number_(number) {}

  static bool fits(Term term) {
    constexpr Fixnum limit = SCM_MOST_POSITIVE_FIXNUM / 8;
    return term.is_fixnum() && term.to_fixnum() > -limit && term.to_fixnum() < limit;
  }

  Term term() const { return Term::fixnum(number_); }

  friend bool operator<(SmallBound a, SmallBound b) { return a.number_ < b.number_; }
  friend SmallBound operator+(SmallBound a, SmallBound b) {
    return SmallBound(a.number_ + b.number_);
  }
  friend SmallBound operator-(SmallBound a, SmallBound b) {
    return SmallBound(a.number_ - b.number_);
  }
  SmallBound next() const { return SmallBound(number_ + 1); }
  SmallBound previous() const { return SmallBound(number_ - 1); }

 private:
  Fixnum number_ = 0;
};

}  // namespace chrkanren
