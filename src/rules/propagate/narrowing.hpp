// The goals that narrow the variables of an attribute whose values are domains.
#pragma once

#include "rules/propagate/demons.hpp"

namespace chrkanren {

// A view of the running branch. Each goal gives nothing if it fails, and otherwise the goal that is
// to run next, or ().
class Narrowing {
 public:
  Narrowing(Unifier& unifier, Store& store) : unifier_(unifier), demons_(unifier, store) {}

  // (attribute-narrow attribute term domain)
  Term narrow(Terms arguments);
  // (attribute-narrow-each attribute outcome)
  Term narrow_each(Terms arguments);
  // (attribute-filter attribute terms procedure datum)
  Term filter(Terms arguments);

 private:
  void begin(Term attribute, const char* who);
  Term ending_of(Term outcome) const;
  template <class TermAt>
  Term carry_out(Term outcome, Term ending, TermAt term_at);
  bool intersect(Term term, Term domain, const Demon* spared);
  bool may_be_creeping(const Attribution& before, Term after) const;
  Term walk(Term term) const { return unifier_.walk(term).term; }

  Unifier& unifier_;
  Demons demons_;
  const Attribute* attribute_ = nullptr;
  const char* who_ = nullptr;
};

}  // namespace chrkanren
