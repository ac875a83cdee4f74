// What propagation needs from the search, which lies above it.
#pragma once

#include "rules/compile/rule.hpp"

namespace chrkanren {

class Supervisor {
 public:
  // Runs the rules on `==`. False only if the terms cannot be equal.
  virtual bool may_be_equal(Term a, Term b) = 0;
  // Likewise. True if they are equal with no binding.
  virtual bool are_equal(Term a, Term b) = 0;
  // Sees to it that the rules that wait their turn get it, once all that starts now has ended.
  virtual void await_rest() = 0;
  // Called only when the propagator is observed.
  virtual void tried(const Rule& rule) = 0;
  virtual void fired(const Rule& rule, Term witnesses) = 0;

 protected:
  ~Supervisor() = default;
};

}  // namespace chrkanren
