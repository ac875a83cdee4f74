// What the searches of one query share.
#pragma once

#include "compiler/linker.hpp"
#include "machine/observer.hpp"
#include "rules/compile/program.hpp"

namespace chrkanren {

class Tables;

// Whether an equation holds under the user's rules on `==`.
enum class Verdict : std::uint8_t {
  entailed,
  impossible,
  open,      // it depends on what the branch learns later
  undecided  // the budget ran out
};

// Answers the questions about a branch that take a search of their own.
class Arbiter {
 public:
  // False only if the terms cannot be equal.
  virtual bool may_be_equal(Branch& branch, TermPair terms) = 0;
  // On `terms`, which are equal just when all the `pairs` are.
  virtual Verdict verdict(Branch& branch, TermPair terms, std::span<const TermPair> pairs,
                          Steps budget) = 0;
  // Whether the store has come to contradict one of its waiting disequalities.
  virtual bool finds_violation(Branch& branch) = 0;

 protected:
  ~Arbiter() = default;
};

struct Query {
  Query(const Program& program, Arbiter& arbiter, Dialect dialect)
      : program(program), arbiter(arbiter), linker(extent, dialect) {}

  const Program& program;
  Arbiter& arbiter;
  Extent extent;
  Linker linker;
  Link* origin = nullptr;    // of the query's own goals
  Tables* tables = nullptr;  // once it calls a tabled relation
  unsigned cases_left = 0;   // that the trials of one equation may still tell apart
};

}  // namespace chrkanren
