#include "rules/store/mention_index.hpp"

#include "base/check.hpp"

namespace chrkanren {

bool MentionIndex::Mention::is_live(const Substitution& substitution, const Store& store) const {
  return constraint != nullptr ? store.current(*constraint) != nullptr
                               : substitution.walk(held.holder).term == held.holder;
}

std::size_t MentionIndex::lag(const Substitution& substitution, const Store& store) const {
  return store.next_serial() - next_serial_ +
         (moment_ != nullptr ? moment_->distance_to(substitution.journal()) : 0);
}

std::size_t MentionIndex::update(const Substitution& substitution, const Store& store) {
  // Starting again each time that it has doubled keeps it in proportion to the store.
  const bool is_bloated = added_ > 2 * added_at_first_ + 256;
  Vec<Position> changed;
  const bool starts_again =
      is_bloated || moment_ == nullptr || !moment_->changes_until(substitution.journal(), changed);
  if (starts_again) *this = {};

  const std::size_t added_before = added_;
  Vec<Term> unread;
  for (const Position position : changed) follow_change(substitution, store, position, unread);
  for (Constraint* constraint : store.constraints(Store::Selection::open, next_serial_)) {
    add(substitution.variables_of(list_of(constraint->arguments())), {constraint, {}, nullptr},
        unread);
  }
  read_suspensions(substitution, unread);

  const std::size_t work = changed.size() + (added_ - added_before) +
                           (store.next_serial() - std::exchange(next_serial_, store.next_serial()));
  moment_ = substitution.journal() != nullptr ? substitution.journal() : substitution.note_moment();
  if (starts_again) added_at_first_ = added_;
  return work;
}

// The variables that are new to the index are added to `unread`.
void MentionIndex::add(Terms variables, const Mention& mention, Vec<Term>& unread) {
  for (const Term variable : variables) {
    if (variable == mention.held.holder) continue;
    const Entry* known = entry_of(variable);
    Entry entry = known != nullptr ? *known : Entry{variable, nullptr, nullptr};
    CHRKANREN_ASSERT(entry.variable == variable);
    if (known == nullptr) unread.push_back(variable);
    entry.mentions = make<Mention>(mention.constraint, mention.held, entry.mentions);
    set(entry);
    ++added_;
  }
}

void MentionIndex::read_suspensions(const Substitution& substitution, Vec<Term>& unread) {
  while (!unread.empty()) {
    const Term variable = unread.back();
    unread.pop_back();
    variable.variable().note_surveyed();
    const Suspension* const read_before = entry_of(variable)->newest_suspension_read;
    const Suspension* newest = nullptr;
    for (const Suspension* suspension = substitution.walk(variable).suspensions;
         suspension != nullptr && suspension != read_before; suspension = suspension->next) {
      if (!suspension->may_mention_variables()) continue;
      if (newest == nullptr) newest = suspension;
      const HeldSuspension held{variable, suspension};
      add(substitution.variables_of(held.terms()), {nullptr, held, nullptr}, unread);
    }
    if (newest != nullptr) set({variable, entry_of(variable)->mentions, newest});
  }
}

// What mentioned a variable that is now bound mentions the variables of its value.
void MentionIndex::follow_change(const Substitution& substitution, const Store& store,
                                 Position position, Vec<Term>& unread) {
  const Entry* entry = entries_.find(position);
  if (entry == nullptr) return;
  const Term value = substitution.walk(entry->variable).term;
  if (value == entry->variable) return unread.push_back(value);
  entries_.set(position, nullptr);
  std::optional<Vec<Term>> heirs;
  for (const Mention* each = entry->mentions; each != nullptr; each = each->next) {
    if (!each->is_live(substitution, store)) continue;
    if (!heirs) heirs = substitution.variables_of(value);
    add(*heirs, *each, unread);
  }
}

void MentionIndex::include_suspensions_of(const Substitution& substitution, Term variable) {
  if (entry_of(variable) != nullptr || substitution.walk(variable).suspensions == nullptr) return;
  set({variable, nullptr, nullptr});
  ++added_;
  Vec<Term> unread{variable};
  read_suspensions(substitution, unread);
}

MentionIndex::Mentions MentionIndex::find(const Substitution& substitution, const Store& store,
                                          Term variable) {
  const Entry* entry = entry_of(variable);
  if (entry == nullptr) return {};
  Mentions found;
  bool has_dead = false;
  for (const Mention* each = entry->mentions; each != nullptr; each = each->next) {
    if (!each->is_live(substitution, store)) {
      has_dead = true;
    } else if (each->constraint != nullptr) {
      found.constraints.push_back(store.current(*each->constraint));
    } else {
      found.suspensions.push_back(each->held);
    }
  }
  std::ranges::sort(found.constraints, {}, &Constraint::identity);
  found.constraints.erase(std::unique(found.constraints.begin(), found.constraints.end()),
                          found.constraints.end());
  if (has_dead) {
    const Mention* live = nullptr;
    for (const HeldSuspension held : found.suspensions) live = make<Mention>(nullptr, held, live);
    for (Constraint* each : found.constraints) live = make<Mention>(each, HeldSuspension{}, live);
    set({variable, live, entry->newest_suspension_read});
  }
  return found;
}

}  // namespace chrkanren
