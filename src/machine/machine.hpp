// Runs one branch of a search, and knows nothing about the others. A scheduler loads the branch,
// starts the machine, and does what it then asks.
#pragma once

#include "machine/caller.hpp"

namespace chrkanren {

class Machine {
 public:
  Machine(Query& query, const State& state, Observer* observer) : branch(query, state, observer) {
    branch.evaluator.machine = this;
  }
  Machine(const Machine&) = delete;
  Machine& operator=(const Machine&) = delete;

  Branch branch;
  Propagation propagation{branch};
  Caller caller{branch, propagation};

  const Request& start(const Instruction* instruction) {
    // Trials and tables run a machine of their own inside this one.
    Extent& extent = branch.query.extent;
    const Substitution* outer = extent.exchange_running_branch(&branch.substitution());
    branch.evaluator.heap = &extent.heap();
    branch.evaluator.run(instruction);
    extent.exchange_running_branch(outer);
    return branch.request();
  }

  // Gives what to start with, for a continuation that has been popped.
  const Instruction* resume(const Continuation& continuation) {
    return continuation.kind == Continuation::Kind::code ? branch.resume(continuation)
                                                         : propagation.resume(continuation);
  }
  // After a request to lift: takes the shared continuation.
  const Instruction* proceed_shared() {
    const Continuation& shared = branch.continuations.pop();
    if (shared.kind == Continuation::Kind::code) return branch.resume(shared);
    // Propagation runs guards at once, and they may read the branch's attributes.
    Extent& extent = branch.query.extent;
    const Substitution* outer = extent.exchange_running_branch(&branch.substitution());
    const Instruction* next = propagation.resume(shared);
    extent.exchange_running_branch(outer);
    return next;
  }
};

}  // namespace chrkanren
