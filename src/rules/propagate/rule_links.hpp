// A rule's view of Scheme in this query. Heads need none, so a rule is linked only when a head
// with guards is tried or its body is reached.
#pragma once

#include "code/evaluator.hpp"
#include "compiler/linker.hpp"
#include "rules/compile/plan.hpp"

namespace chrkanren {

class RuleLinks {
 public:
  RuleLinks(Evaluator& evaluator, Linker& linker, Extent& extent)
      : evaluator_(evaluator), linker_(linker), extent_(extent) {}

  // Makes the rule's link the evaluator's.
  [[gnu::always_inline]] void enter(const PlannedOccurrence& planned) {
    Entry& entry = recent_[planned.rule_number % recent_.size()];
    const Rule& rule = *planned.rule;
    if (entry.rule != &rule) [[unlikely]] {
      entry = {&rule, &link(rule)};
    }
    evaluator_.link = entry.link;
  }

 private:
  struct Entry {
    const Rule* rule = nullptr;
    Link* link = nullptr;
  };

  [[gnu::noinline]] Link& link(const Rule& rule) {
    const Term key = Term::object(&rule);
    Link* known = linker_.find(key);
    Link& link =
        known != nullptr ? *known : linker_.link(key, rule.site, extent_.ask(rule.externals, {}));
    evaluator_.spare_registers(link.register_count);
    return link;
  }

  Evaluator& evaluator_;
  Linker& linker_;
  Extent& extent_;
  std::array<Entry, 32> recent_{};
};

}  // namespace chrkanren
