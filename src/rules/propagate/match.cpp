#include "rules/propagate/match.hpp"

namespace chrkanren {

// Finds a witness for the partner at `depth`, and for each after it.
bool Matcher::join(const Stage& previous, std::size_t depth, From from) {
  const PlannedOccurrence& planned = *planned_;
  const Constraint* last_witness = from == From::start ? nullptr : &partners_[depth].witness();
  Partners candidates = from == From::start ? Partners::after(finder_, planned, previous)
                                            : Partners(finder_, planned, partners_[depth]);
  const Stage& stage = candidates.stage();
  RuleLinks::Entry* linked = nullptr;
  while (const Constraint* candidate = candidates.next()) {
    if (candidate == last_witness && stage.next.empty()) continue;
    if (!stage.pattern.match(evaluator_, candidate->arguments().data())) {
      candidates.note_misfit();
      continue;
    }
    if (is_taken(*candidate, depth)) continue;
    if (!guards_.hold(planned, stage.guards, linked)) {
      // Where a guard refuses one candidate it probably refuses most.
      if (const Guard& first = stage.guards.front(); linked->has_formula_for(first)) {
        candidates.skip_while([&stage, guard = first.formula,
                               registers = evaluator_.registers.data()](const Constraint& next) {
          return stage.pattern.match_plainly(registers, next.arguments().data()) &&
                 guard->is_refuted(registers);
        });
      }
      continue;
    }
    partners_[depth] = candidates.cursor();
    const From inner = candidate == last_witness ? From::last_match : From::start;
    if (stage.next.empty() ? is_new() : join(stage, depth + 1, inner)) return true;
  }
  return false;
}

// No constraint fills two heads.
[[gnu::always_inline]] inline bool Matcher::is_taken(const Constraint& candidate,
                                                     std::size_t depth) const {
  for (std::size_t i = 0; i < depth; ++i) {
    if (&partners_[i].witness() == &candidate) return true;
  }
  return &candidate == active_.stored();
}

bool Matcher::is_new_to_history() {
  const Occurrence& occurrence = *planned_->occurrence;
  tuple_.clear();
  if (optimize_ && occurrence.rule->site.entry == &fail_instruction) return true;

  active_.store();
  const Constraint& active = *active_.stored();
  // Constraints that never wake need no history: the youngest meets each of their tuples once.
  bool are_fixed = optimize_ && active.is_fixed();
  for (const Cursor& partner : partners()) are_fixed = are_fixed && partner.witness().is_fixed();
  if (are_fixed) return &youngest() == &active;

  tuple_.resize(partner_count_ + 2);
  tuple_[0] = reinterpret_cast<Word>(occurrence.reading);
  tuple_[1 + occurrence.first.place] = active.identity();
  for (const Cursor& partner : partners()) {
    tuple_[1 + partner.stage->place] = partner.witness().identity();
  }
  return !store_.history_of(youngest()).contains(tuple_);
}

Constraint& Matcher::youngest() const {
  Constraint* youngest = active_.stored();
  for (const Cursor& partner : partners()) {
    Constraint& witness = partner.witness();
    if (witness.identity() > youngest->identity()) youngest = &witness;
  }
  return *youngest;
}

}  // namespace chrkanren
