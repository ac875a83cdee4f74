// Passes a search's events to a Scheme procedure, as (event branch detail ...).
#pragma once

#include "machine/branch.hpp"

namespace chrkanren::guile {

class SchemeObserver final : public Observer {
 public:
  SchemeObserver(Term procedure, bool wants_goals)
      : procedure_(procedure), wants_goals_(wants_goals) {}

  bool wants_goals() const { return wants_goals_; }

  void started(Branch& branch, Term callee, Term call, Term location) override {
    report(branch, "goal", callee, call, location);
  }
  void called(Branch& branch, const Operator& relation, Terms arguments) override {
    report(branch, "call", Term::object(&relation), cons(relation.name, list_of(arguments)));
  }
  void tried(Branch& branch, const Rule& rule) override { report(branch, "try", rule.description); }
  void fired(Branch& branch, const Rule& rule, Term witnesses) override {
    report(branch, "fire", rule.description, witnesses);
  }
  void forked(Branch& branch, BranchName first, BranchName second) override {
    report(branch, "fork", number_of(first), number_of(second));
  }
  void failed(Branch& branch) override { report(branch, "fail"); }
  void answered(Branch& branch, Term answer) { report(branch, "answer", answer); }

  // The one that is being reported on.
  Branch* branch() const { return branch_; }

 private:
  static Term number_of(BranchName name) { return Term::fixnum(static_cast<Fixnum>(name)); }

  template <class... Details>
  void report(Branch& branch, const char* event, Details... details) {
    branch_ = &branch;
    Extent::current()->ask(procedure_,
                           std::array{Term::symbol(event), number_of(branch.name), details...});
  }

  Term procedure_;
  bool wants_goals_;
  Branch* branch_ = nullptr;
};

}  // namespace chrkanren::guile
