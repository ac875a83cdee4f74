#include "rules/propagate/match.hpp"

namespace chrkanren {

// Finds a witness for the partner at `depth`, and for each after it.
bool Matcher::join(const Stage& previous, std::size_t depth, From from) {
  const PlannedOccurrence& planned = *planned_;
  const Cursor start =
      from == From::start ? finder_.next_after(planned, previous) : partners_[depth];
  const Stage& stage = *start.stage;
  Chain rest = start.candidates;
  if (from == From::last_match && stage.next.empty()) rest = rest.rest();

  const Steps tries_before = finder_.tries();
  std::size_t dead = 0;
  std::size_t misfits = 0;
  RuleLinks::Entry* linked = nullptr;
  for (; !rest.empty(); rest = rest.rest(), from = From::start) {
    finder_.count_tries(1);
    Constraint& candidate = rest.first();
    if (!store_.is_alive(candidate)) {
      // Or a living constraint at the front of a bucket would shield any number of dead ones.
      if (++dead >= 32 && std::has_single_bit(dead)) {
        finder_.sweep(planned.addresses[stage.number], candidate, finder_.tries() - tries_before);
      }
      continue;
    }
    if (!stage.pattern.match(evaluator_, candidate.arguments().data())) {
      if (++misfits % Finder::many_misfits == 0) [[unlikely]] {
        finder_.count_misfits(planned.addresses[stage.number]);
      }
      continue;
    }
    if (is_taken(candidate, depth)) continue;
    if (!guards_.hold(planned, stage.guards, linked)) {
      const Guard& first = stage.guards.front();
      if (linked->has_formula_for(first)) rest = last_refuted(stage, *first.formula, rest);
      continue;
    }
    partners_[depth] = {&stage, rest};
    if (stage.next.empty() ? is_new() : join(stage, depth + 1, from)) return true;
  }
  return false;
}

// Where a guard refuses one candidate it probably refuses most, so they get a loop of their own.
[[gnu::noinline]] Chain Matcher::last_refuted(const Stage& stage, const Formula& guard,
                                              Chain refused) {
  Term* registers = evaluator_.registers.data();
  Steps count = 0;
  for (Chain next = refused.rest(); !next.empty() && count < Meter::poll_interval;
       next = next.rest(), ++count) {
    const Constraint& candidate = next.first();
    if (!store_.is_alive(candidate) ||
        !stage.pattern.match_plainly(registers, candidate.arguments().data()) ||
        !guard.is_refuted(registers)) {
      break;
    }
    refused = next;
  }
  finder_.count_tries(count);
  return refused;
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
