// The attempts of `conda` and `condu` whose tests are running, while the scheduler need not know.
//
// An alternative runs only if its test fails, so it needs no fork: it is a choice point, and the
// test changes variables in place under a trail, as in the WAM. Afterwards they are young again.
// If the branch has to stop first, its open attempts become forks of the stream.
#pragma once

#include "machine/snapshot.hpp"
#include "state/trail.hpp"

namespace chrkanren {

class Attempts {
 public:
  struct Open {
    Snapshot alternative;
    std::size_t first_register;  // among those that are saved here
    Level level;                 // of the continuation that ends its test
    bool once;
    // As they were before it.
    Level shared_level;
    Stamp first_young;
    Trail::Length trail_length;
  };

  bool empty() const { return open_.empty(); }

  // Each of these gives the next instruction.
  const Instruction* begin(Branch& branch, const Instruction& attempt);
  // The innermost test has an answer, or has failed.
  const Instruction* commit(Branch& branch);
  const Instruction* backtrack(Branch& branch);

  // Makes the branch and the alternatives independent. They are then taken, innermost first.
  void freeze(Substitution& running);
  const Open& innermost() const { return open_.top(); }
  Terms innermost_registers() const {
    return Terms(saved_.items()).subspan(innermost().first_register);
  }
  void pop() {
    saved_.truncate(innermost().first_register);
    open_.truncate(open_.size() - 1);
  }

 private:
  void end(Branch& branch);

  Stack<Open, 1> open_;
  Stack<Term, 8> saved_;
  Trail trail_;
};

}  // namespace chrkanren
