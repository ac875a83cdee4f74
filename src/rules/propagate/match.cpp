#include "rules/propagate/match.hpp"

namespace chrkanren {

// Finds a witness for the partner at `depth`, and for each after it.
bool Matcher::join(const Stage& previous, std::size_t depth, From from) {
  const PlannedOccurrence& planned = *planned_;
  const Constraint* last_witness = from == From::start ? nullptr : &partners_[depth].witness();
  Partners candidates = from == From::start ? Partners::after(finder_, planned, previous)
                                            : Partners(finder_, planned, partners_[depth]);
  const Stage& stage = candidates.stage();
  if (!stage.guards.empty()) links_.enter(planned);
  while (const Constraint* candidate = candidates.next()) {
    if ((candidate == last_witness && stage.next.empty()) || is_taken(*candidate, depth)) continue;
    const Opcode outcome = test(stage, candidate->arguments());
    if (outcome == Opcode::misfit) candidates.note_misfit();
    if (outcome != Opcode::accept) continue;
    partners_[depth] = candidates.cursor();
    const From inner = candidate == last_witness ? From::last_match : From::start;
    if (stage.next.empty() ? is_new() : join(stage, depth + 1, inner)) return true;
  }
  return false;
}

// A search for obstacles leaves out the later guards of a stage, but not their code.
Opcode Matcher::test_on(const Stage& stage, const Instruction* stopped) {
  for (;;) {
    if (stopped->opcode == Opcode::accept || stopped->a >= stage.guards.size())
      return Opcode::accept;
    if (stopped->opcode == Opcode::reject) return Opcode::reject;
    const Clause& guard = (*planned_->occurrence->reading)[stage.guards[stopped->a].clause];
    stopped = &evaluator_.run(guards_.holds(guard, *stopped) ? stopped->next : stopped->other);
  }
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
  if (optimize_ && occurrence.rule->always_fails) return true;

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
