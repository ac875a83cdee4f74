// The paper's `apply`: whether a rule's guards hold of what its heads have matched.
#pragma once

#include "rules/propagate/rule_links.hpp"
#include "rules/propagate/supervisor.hpp"
#include "rules/store/store.hpp"

namespace chrkanren {

class Guards {
 public:
  Guards(Evaluator& evaluator, RuleLinks& links, const Store& store, Supervisor& supervisor,
         bool use_formulas)
      : evaluator_(evaluator),
        links_(links),
        store_(store),
        supervisor_(supervisor),
        use_formulas_(use_formulas) {}

  // `entry` is the rule's once it has been linked, and null before.
  [[gnu::always_inline]] bool hold(const PlannedOccurrence& planned, const Vec<Guard>& guards,
                                   RuleLinks::Entry*& entry) {
    if (guards.empty()) return true;
    if (entry == nullptr) entry = &links_.enter(planned);
    RuleLinks::Entry& linked = *entry;
    for (const Guard& guard : guards) {
      const Formula::Verdict verdict = linked.has_formula_for(guard)
                                           ? guard.formula->evaluate(evaluator_)
                                           : Formula::Verdict::undecided;
      if (verdict == Formula::Verdict::fails) return false;
      if (verdict == Formula::Verdict::undecided && !holds(guard, linked)) return false;
    }
    return true;
  }

 private:
  bool holds(const Guard& guard, RuleLinks::Entry& linked);
  bool predicate_holds(const Guard& guard);
  bool constraint_holds(const Guard& guard, Stamp first_bindable);
  bool equation_holds(const Guard& guard, Stamp first_bindable);
  bool type_is_entailed(const Type& type, Term term);
  bool difference_is_entailed(Term a, Term b);

  Substitution& substitution() const { return evaluator_.unifier.substitution; }

  Evaluator& evaluator_;
  RuleLinks& links_;
  const Store& store_;
  Supervisor& supervisor_;
  bool use_formulas_;
};

}  // namespace chrkanren
