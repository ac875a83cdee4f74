// The paper's `match`: find witnesses for a rule's heads, binding rule variables only.
#pragma once

#include "rules/compile/program.hpp"
#include "rules/propagate/active.hpp"
#include "rules/propagate/guards.hpp"
#include "rules/propagate/partners.hpp"

namespace chrkanren {

// A match leaves the rule's variables in the evaluator's registers. If the rule has guards, it must
// be the evaluator's link.
class Matcher {
 public:
  Matcher(Active& active, Store& store, Evaluator& evaluator, Guards& guards,
          const Program& program)
      : active_(active),
        store_(store),
        evaluator_(evaluator),
        guards_(guards),
        finder_(store, evaluator, program),
        optimize_(program.is_optimized()),
        heads_(program.most_heads()) {
    evaluator.matcher = this;
  }

  // The first match for the active constraint.
  [[gnu::always_inline]] bool first(const PlannedOccurrence& planned) {
    return first(planned, active_.arguments().data());
  }
  [[gnu::always_inline]] bool first(const PlannedOccurrence& planned, const Term* arguments) {
    planned_ = &planned;
    latest_ = heads_.data();
    evaluator_.arguments = arguments;
    return search(planned.code);
  }
  // The match after this one, if only constraints have been removed since.
  bool next();
  // The match after one that had these partners, whatever has happened since.
  bool after(const PlannedOccurrence& planned, std::span<const Cursor> partners) {
    resumed_ = partners;
    const bool is_found = first(planned);
    resumed_ = {};
    return is_found;
  }

  std::span<const Partners> partners() const { return {heads_.data() + 1, latest_ + 1}; }

  // Enters the match in the history, if it needs to be there.
  void record() {
    if (!tuple_.empty()) store_.record(youngest(), tuple_);
  }

 private:
  friend struct Join;

  [[gnu::always_inline]] bool search(const Instruction* code) {
    if (evaluator_.run(code).opcode != Opcode::accept) return false;
    return !planned_->occurrence->fires_once || find_new_to_history();
  }
  bool find_new_to_history();
  bool is_new_to_history();
  Constraint& youngest() const;

  Active& active_;
  Store& store_;
  Evaluator& evaluator_;
  Guards& guards_;
  Finder finder_;
  bool optimize_;

  const PlannedOccurrence* planned_ = nullptr;
  Vec<Partners> heads_;  // in the order of the join; the first stands for the active constraint
  Partners* latest_ = heads_.data();
  std::span<const Cursor> resumed_;
  Vec<Word> tuple_;
};

}  // namespace chrkanren
