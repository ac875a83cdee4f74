// A clause's guard is a goal such as (project (x y) (if (< x y) ... fail)) just after its head.
// If native procedures alone can evaluate the test, a decision tree asks it too.
#pragma once

#include "compiler/emitter.hpp"

namespace chrkanren {

class ClauseGuard {
 public:
  // Null if the goal is no such guard.
  static const ClauseGuard* in(const Emitter& emitter, const Form& goal);

  // The suspension of `project`, which a clause takes before its guard fails.
  static constexpr Delay turns = 1;

  struct Projected {
    Slot slot;
    Register from;
  };
  std::span<const Projected> projected() const { return projected_; }

  // Gives the exits for when it holds, when it fails, and when that is for Scheme to say.
  Vec<Exits> compile(Emitter& emitter, Block& block) const;

 private:
  bool is_native(const Source& source, const Form& term) const;

  Vec<Projected> projected_;
  const Form* test_ = nullptr;
  bool fails_if_true_ = false;
};

}  // namespace chrkanren
