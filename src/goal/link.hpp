// Code is compiled once and shared. What it mentions in Scheme is looked up once for each query,
// so a query sees redefinitions and yet its steps need no call into Scheme.
#pragma once

#include "goal/code.hpp"
#include "state/extent.hpp"

namespace chrkanren {

struct Plan;

struct Site {
  Source source;
  const Instruction* entry = nullptr;
  // No Scheme code can see its arguments: it computes nothing, and calls only itself and built-ins.
  bool is_self_contained = false;
};

// One query's view of a site's externals.
struct Link {
  struct Entry {
    Term value;  // nothing, for a deferred value that has not been read yet
    Term thunk;
    Extent::Epoch epoch = 0;
    // What a call with this many arguments leads to, once that is known.
    std::size_t arity = 0;
    Link* relation = nullptr;
    const Plan* plan = nullptr;
  };

  const Site* site;  // null for a primitive
  const Instruction* code;
  std::size_t register_count;

  Entry& entry(Slot index) { return trailing<Entry>(this)[index]; }
};

class Linker {
 public:
  // A primitive may use this many registers after its arguments.
  static constexpr std::size_t spare_registers = 4;

  explicit Linker(Extent& extent) : extent_(extent) {}

  // `key` identifies what is linked: a relation, a rule, or a goal's lowered form.
  Link* find(Term key) const {
    Link* const* link = links_.find(key);
    return link != nullptr ? *link : nullptr;
  }
  Link& link(Term key, const Site& site, Term externals);
  // Compiles the lowered form, if no query has yet.
  Link& link(Term key, Term lowered, Term externals);
  Link& link(const Operator& relation);

 private:
  Extent& extent_;
  Table<Term, Link*> links_;
};

}  // namespace chrkanren
