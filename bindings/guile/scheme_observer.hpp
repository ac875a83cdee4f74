// Passes a search's events to a Scheme procedure, as (event branch detail ...).
#pragma once

#include "machine/branch.hpp"

namespace chrkanren::guile {

class SchemeObserver final : public Observer {
 public:
  explicit SchemeObserver(Term procedure) : procedure_(procedure) {}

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
  Branch* branch_ = nullptr;
};

}  // namespace chrkanren::guile
