// A rule's view of Scheme in this query. Heads need none, so a rule is linked only when a guard or
// its body is reached.
#pragma once

#include "rules/compile/plan.hpp"

namespace chrkanren {

class RuleLinks {
 public:
  struct Entry {
    const Rule* rule = nullptr;
    Link* link = nullptr;
    std::uint64_t valid_formulas = 0;  // the clauses whose formulas are known to be valid

    bool has_formula_for(const Guard& guard) const {
      return (valid_formulas & guard.formula_bit) != 0;
    }
  };

  RuleLinks(Evaluator& evaluator, Linker& linker, Extent& extent)
      : evaluator_(evaluator), linker_(linker), extent_(extent) {}

  // Makes the rule's link the evaluator's.
  Entry& enter(const PlannedOccurrence& planned) {
    Entry& entry = recent_[planned.rule_number % recent_.size()];
    const Rule& rule = *planned.occurrence->rule;
    if (entry.rule != &rule) [[unlikely]] {
      entry = {&rule, &link(rule)};
    }
    evaluator_.link = entry.link;
    return entry;
  }

 private:
  [[gnu::noinline]] Link& link(const Rule& rule) {
    const Term key = Term::object(&rule);
    Link* known = linker_.find(key);
    return known != nullptr ? *known
                            : linker_.link(key, rule.site, extent_.ask(rule.externals, {}));
  }

  Evaluator& evaluator_;
  Linker& linker_;
  Extent& extent_;
  std::array<Entry, 32> recent_{};
};

}  // namespace chrkanren
