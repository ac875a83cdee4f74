// The paper's `match`: find witnesses for a rule's heads, binding rule variables only.
#pragma once

#include "rules/propagate/active.hpp"
#include "rules/propagate/guards.hpp"
#include "rules/propagate/partners.hpp"
#include "rules/propagate/rule_links.hpp"

namespace chrkanren {

class Matcher {
 public:
  Matcher(Active& active, Store& store, Evaluator& evaluator, Guards& guards, RuleLinks& links,
          bool optimize)
      : active_(active),
        store_(store),
        evaluator_(evaluator),
        guards_(guards),
        links_(links),
        finder_(store, evaluator, optimize),
        optimize_(optimize) {}

  // Finds the first match for the active constraint, or the one after `partners()`, and leaves the
  // rule's variables in the evaluator's registers.
  enum class From : bool { start, last_match };
  [[gnu::always_inline]] bool match(const PlannedOccurrence& planned, From from) {
    const Occurrence& occurrence = *planned.occurrence;
    const Stage& first = occurrence.first;
    planned_ = &planned;
    if (!first.guards.empty()) links_.enter(planned);
    if (test(first, active_.arguments()) != Opcode::accept) return false;
    reserve(occurrence.partner_count);
    return first.next.empty() ? is_new() : join(first, 0, from);
  }

  std::span<const Cursor> partners() const { return {partners_.data(), partner_count_}; }
  void restore(std::span<const Cursor> partners) {
    reserve(partners.size());
    std::ranges::copy(partners, partners_.begin());
  }

  // Enters the match in the history, if it needs to be there.
  void record() {
    if (planned_->occurrence->fires_once && !tuple_.empty()) store_.record(youngest(), tuple_);
  }

 private:
  void reserve(std::size_t count) {
    partner_count_ = count;
    if (partners_.size() < count) [[unlikely]] {
      partners_.resize(count);
    }
  }
  // Runs a stage's code on a constraint, and gives `accept`, `misfit` or `reject`.
  [[gnu::always_inline]] Opcode test(const Stage& stage, Terms arguments) {
    evaluator_.arguments = arguments.data();
    const Instruction& end = evaluator_.run(stage.code);
    return end.opcode <= Opcode::misfit ? end.opcode : test_on(stage, &end);
  }
  Opcode test_on(const Stage& stage, const Instruction* stopped);
  bool join(const Stage& previous, std::size_t depth, From from);
  bool is_taken(const Constraint& candidate, std::size_t depth) const;
  bool is_new() { return !planned_->occurrence->fires_once || is_new_to_history(); }
  bool is_new_to_history();
  Constraint& youngest() const;

  Active& active_;
  Store& store_;
  Evaluator& evaluator_;
  Guards& guards_;
  RuleLinks& links_;
  Finder finder_;
  bool optimize_;

  const PlannedOccurrence* planned_ = nullptr;
  Vec<Cursor> partners_;
  std::size_t partner_count_ = 0;
  Vec<Word> tuple_;
};

}  // namespace chrkanren
