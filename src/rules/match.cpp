// The paper's `match`: find witnesses for a rule's heads, binding rule variables only.
#include "rules/propagator.hpp"

namespace chrkanren {

using Kind = Template::Kind;

// When `resuming`, it finds the match that follows the one in `partners_`.
bool Propagator::match(bool resuming) {
  if (!match_all(occurrence_->patterns, arguments_)) return false;
  is_linked_ = false;
  partner_count_ = occurrence_->partner_count;
  if (partners_.size() < partner_count_) partners_.resize(partner_count_);
  return join(0, resuming);
}

// Heads need nothing from Scheme, so a rule is linked only when a guard or its body is reached.
void Propagator::link_rule() {
  if (std::exchange(is_linked_, true)) return;
  const Rule& rule = *occurrence_->rule;
  const Term key = Term::object(&rule);
  Link* link = linker_.find(key);
  evaluator_.link =
      link != nullptr ? link : &linker_.link(key, rule.site, extent_.ask(rule.externals, {}));
}

[[gnu::always_inline]] inline bool Propagator::join(std::size_t index, bool resuming) {
  const Vec<Step>& steps = occurrence_->steps;
  for (;; ++index) {
    if (index == steps.size()) return is_new_firing();
    if (steps[index].is_partner()) return join_partner(index, resuming);
    if (!is_linked_) link_rule();
    if (!holds(steps[index])) return false;
  }
}

bool Propagator::join_partner(std::size_t index, bool resuming) {
  const Step& step = occurrence_->steps[index];
  const Cell* cell = partners_[step.partner];
  if (!resuming) {
    const Key& key = program_.is_optimized() ? *step.key : *step.all;
    Hash hash = key.seed();
    if (program_.is_optimized()) {
      for (const Template* term : step.key_terms) {
        hash = hash_term(substitution(), hash, evaluator_.build(*term));
      }
    }
    cell = store.bucket(key, hash);
  } else if (step.is_last_partner) {
    cell = cell->next;
    resuming = false;
  }

  const std::span earlier = std::span(partners_).first(step.partner);
  for (; cell != nullptr; cell = cell->next, resuming = false) {
    if (++tries_ % Extent::poll_interval == 0) [[unlikely]] {
      Extent::poll(Extent::poll_interval);
    }
    const Constraint& candidate = *cell->constraint;
    const bool is_free = &candidate != stored_ && store.is_alive(candidate) &&
                         std::ranges::find(earlier, &candidate, &Cell::constraint) == earlier.end();
    if (!is_free || !match_all(step.terms, candidate.arguments())) continue;
    partners_[step.partner] = cell;
    if (join(index + 1, resuming)) return true;
  }
  return false;
}

[[gnu::always_inline]] inline bool Propagator::match_all(const Vec<const Template*>& patterns,
                                                         Terms arguments) {
  const Term* argument = arguments.data();
  for (const Template* pattern : patterns) {
    const Term term = *argument++;
    if (pattern->kind == Kind::first) {
      evaluator_.registers[pattern->index] = term;
    } else if (!match(*pattern, term)) {
      return false;
    }
  }
  return true;
}

bool Propagator::match(const Template& pattern, Term term) {
  switch (pattern.kind) {
    case Kind::first: evaluator_.registers[pattern.index] = term; return true;
    case Kind::list:
      for (const Template& part : pattern.parts().first(pattern.parts().size() - 1)) {
        term = evaluator_.consult_outermost(term);
        if (!term.is_pair() || !match(part, term.car())) return false;
        term = term.cdr();
      }
      return match(pattern.last_part(), term);
    case Kind::compound:
      term = evaluator_.consult_outermost(term);
      if (!pattern.part(0).constant.same_constructor(term)) return false;
      for (std::size_t i = 1; i < pattern.parts().size(); ++i) {
        if (!match(pattern.part(i), term.child(i - 1))) return false;
      }
      return true;
    default: {
      const Term wanted = evaluator_.build(pattern);
      if (wanted == term) return true;
      if (wanted.is_unique() && !term.is_variable()) return false;
      return congruent(substitution(), wanted, term, claim_nothing,
                       [this](Walked variable, Term other) {
                         evaluator_.consult_outermost(variable.term);
                         evaluator_.consult_outermost(other);
                         return false;
                       });
    }
  }
}

bool Propagator::is_new_firing() {
  tuple_.clear();
  if (!occurrence_->fires_once) return true;
  const bool is_optimized = program_.is_optimized();
  if (is_optimized && occurrence_->rule->site.entry == &fail_instruction) return true;

  store_active();
  const Constraint& youngest = youngest_witness();
  const std::span partners = std::span(partners_).first(partner_count_);
  // Constraints that never wake need no history: the youngest meets each of their tuples once.
  if (is_optimized && stored_->is_fixed() && std::ranges::all_of(partners, [](const Cell* cell) {
        return cell->constraint->is_fixed();
      })) {
    return &youngest == stored_;
  }

  tuple_.resize(partner_count_ + 2);
  tuple_[0] = reinterpret_cast<Word>(occurrence_->reading);
  tuple_[1 + occurrence_->places[0]] = stored_->identity();
  for (std::size_t i = 0; i < partner_count_; ++i) {
    tuple_[1 + occurrence_->places[i + 1]] = partners[i]->constraint->identity();
  }
  return !store.history_of(youngest).contains(tuple_);
}

Constraint& Propagator::youngest_witness() {
  Constraint* youngest = stored_;
  for (const Cell* cell : std::span(partners_).first(partner_count_)) {
    if (cell->constraint->identity() > youngest->identity()) youngest = cell->constraint;
  }
  return *youngest;
}

}  // namespace chrkanren
