// Runs one branch of a search, and knows nothing about the others. A scheduler loads the branch,
// starts the machine, and does what it then asks.
#pragma once

#include "machine/caller.hpp"

namespace chrkanren {

class Machine {
 public:
  Machine(Query& query, const State& state, Observer* observer) : branch(query, state, observer) {}

  Branch branch;

  const Request& start(const Instruction* instruction) {
    // Trials and tables run a machine of their own inside this one.
    Extent& extent = branch.query.extent;
    const Substitution* outer = extent.exchange_running_branch(&branch.substitution());
    branch.evaluator.heap = &extent.heap();
    const Request& request = run(instruction);
    extent.exchange_running_branch(outer);
    return request;
  }
  // After a request to lift: takes the shared continuation, and gives what to start with.
  const Instruction* proceed_shared() { return resume(branch.continuations.pop()); }

 private:
  const Request& run(const Instruction* instruction);
  const Instruction* take_shortcuts(const Instruction* instruction);
  const Instruction* unify(const Instruction& equation);
  const Instruction* after(bool succeeded, const Instruction& instruction);
  const Instruction* attempt(const Instruction& attempt);
  const Instruction* enclose(const Instruction& within);
  const Instruction* proceed();
  const Instruction* resume(const Continuation& continuation) {
    return continuation.kind == Continuation::Kind::code ? branch.resume(continuation)
                                                         : propagation_.resume(continuation);
  }

  Propagation propagation_{branch};
  Caller caller_{branch, propagation_};
};

}  // namespace chrkanren
