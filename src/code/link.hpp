// Code is compiled once and shared. What it mentions in Scheme is looked up once for each query,
// so a query sees redefinitions and yet its steps need no call into Scheme.
#pragma once

#include <atomic>

#include "code/instruction.hpp"
#include "state/extent.hpp"

namespace chrkanren {

struct Plan;

struct Code {
  const Instruction* entry;
  std::size_t register_count;
  const Form* goals;  // which its points refer to
  Vec<Instruction*> instructions;
};

// A relation, a goal form, a query or a rule.
struct Site {
  Source source;
  Slots given{};  // the slots that have values when its goals start
  // No Scheme code can see its arguments: it computes nothing, and calls only itself and built-ins.
  bool is_self_contained = false;
  mutable std::array<std::atomic<const Code*>, Dialect::count> compiled{};

  // Of a rule, its body.
  const Form& goals() const {
    return source.role == Source::Role::rule ? source.body->part(1) : *source.body;
  }
};

// A set of a site's native procedures. Each of the first 32 has a bit.
using NativeSet = std::uint32_t;

// One query's view of a site's externals.
struct Link {
  struct Entry {
    Term value;  // nothing, for a deferred value that has not been read yet
    Term thunk;
    Extent::Epoch epoch = 0;
    bool is_scanned = false;
    // What a call with this many arguments leads to, once that is known.
    std::uint32_t arity = 0;
    Link* relation = nullptr;
    const Plan* plan = nullptr;
  };

  const Site* site;  // null for a primitive
  const Instruction* code;
  std::size_t register_count;
  const Code* whole = nullptr;
  NativeSet natives = 0;  // whose names have been found to denote them

  Entry& entry(Slot index) { return trailing<Entry>(this)[index]; }
};

}  // namespace chrkanren
