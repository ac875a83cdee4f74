// The numbers that a head's guards allow for one of its variables, given those that are known.
#pragma once

#include "compiler/known.hpp"
#include "goal/natives.hpp"
#include "rules/compile/rule.hpp"

namespace chrkanren {

// Only sums and differences under `<`, `<=`, `=`, `>=`, `>`, `abs` and `and` are understood. The
// guards still run, so a range may be too wide.
struct Range {
  // A known slot, a constant or an external.
  struct Summand {
    int sign;
    const Form* form;
  };
  // The variable times `sign`, plus the summands, is not negative.
  struct Inequality {
    int sign = 0;
    Vec<Summand> summands;
  };
  // The range is right only while this external denotes this procedure.
  struct Assumption {
    Slot external;
    const Native* native;
  };

  Path path;  // of the variable
  Vec<Inequality> inequalities{};
  Vec<Assumption> assumptions{};
};

// Null if the guards of a partner's stage bound none of its variables.
const Range* range_of(const Occurrence& occurrence, const Stage& stage, const Known& known);

}  // namespace chrkanren
