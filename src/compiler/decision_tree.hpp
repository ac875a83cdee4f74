// Compiles the heads of a choice to one tree of tests, which finds the first clause that could
// succeed and whether a later one could too. If none could, the branch does not fork. A clause that
// is sure to fail is not run, but still takes its turns, so the order of answers is as if it were.
#pragma once

#include "compiler/head.hpp"

namespace chrkanren {

struct Alternative {
  // Only so many of the first may have a guard among their tests.
  static constexpr std::size_t most_guarded = 64;

  Head head;
  Delay delay;  // before its head runs
  Point point;  // for a branch that waits to try it and the later ones
};

// Gives the code of an alternative, by position, for where some of its tests have passed.
class Clauses {
 public:
  virtual const Instruction* code(std::size_t position, TestSet passed) = 0;

 protected:
  ~Clauses() = default;
};

// The choice suspends `delay` times first.
const Instruction* compile_choice(Emitter& emitter, Paths& paths, const Point& choice, Delay delay,
                                  std::span<const Alternative> alternatives, Clauses& clauses);

// Makes a head's tests one by one. The block goes on if all pass.
struct Outcomes {
  Exits failed;
  Exits unknown;
};
Outcomes compile_tests(Emitter& emitter, Paths& paths, Block& block, const Head& head);

}  // namespace chrkanren
