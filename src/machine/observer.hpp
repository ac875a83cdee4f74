// What a debugger is told about a search.
#pragma once

#include "rules/compile/rule.hpp"

namespace chrkanren {

class Branch;

enum class BranchName : std::uint32_t { root };

// The branch can say what it is called, and what it knows.
class Observer {
 public:
  // Only in the narrated dialect. `call` is (name argument ...), and `location` may be #f.
  virtual void started(Branch& branch, Term callee, Term call, Term location) = 0;
  virtual void called(Branch& branch, const Operator& relation, Terms arguments) = 0;
  virtual void tried(Branch& branch, const Rule& rule) = 0;
  virtual void fired(Branch& branch, const Rule& rule, Term witnesses) = 0;
  // The branch becomes two.
  virtual void forked(Branch& branch, BranchName first, BranchName second) = 0;
  virtual void failed(Branch& branch) = 0;

  BranchName new_name() { return BranchName{++names_}; }

 protected:
  ~Observer() = default;

 private:
  std::uint32_t names_ = 0;
};

}  // namespace chrkanren
