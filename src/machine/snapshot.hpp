// A branch of the search, while it is not running.
#pragma once

#include "machine/continuation.hpp"

namespace chrkanren {

class Branch;

// The paper's Γ. The history lives in the store.
struct State {
  Substitution substitution;
  Store store;
};

// In a stream, it is followed in memory by the instruction's live registers.
struct Snapshot {
  const Instruction* instruction;
  Link* link;
  Continuation* continuation;
  Bindings bindings;
  StoreVersion store;

  State state() const { return {Substitution(bindings), Store(store)}; }
  const Term* registers() const { return trailing<const Term>(this); }
};

}  // namespace chrkanren
