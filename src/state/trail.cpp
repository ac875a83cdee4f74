#include "state/trail.hpp"

namespace chrkanren {

[[gnu::always_inline]] inline bool Trail::record(Variable& variable, Term entry,
                                                 Bindings& bindings) {
  CHRKANREN_ASSERT(!variable.is_bound());
  const bool is_in_place = may_change_in_place(variable);
  changes_.push_back({&variable, variable.content(), entry, is_in_place, variable.is_overridden()});
  if (!is_in_place) return false;
  if (variable.is_overridden()) {
    // A scratch copy of the bindings may set the flag again, so an outdated entry cannot stay.
    if (bindings.older_.find(variable.position())) bindings.older_.set(variable.position(), {});
    variable.clear_overridden();
  }
  if (const Suspension* suspensions = entry.as<Suspension>()) {
    variable.set_content(suspensions != &Substitution::no_suspensions ? entry : Term());
  } else {
    variable.bind(entry);
  }
  return true;
}

void Trail::tidy(Length length, const Substitution& substitution) {
  const auto is_needless = [&](const Change& each) {
    return substitution.is_young(*each.variable);
  };
  const auto first = changes_.begin() + static_cast<std::ptrdiff_t>(length);
  changes_.erase(std::remove_if(first, changes_.end(), is_needless), changes_.end());
}

void Trail::commit(Substitution& substitution) {
  if (std::ranges::none_of(changes_, &Change::is_in_place)) return changes_.clear();
  for (Length i = changes_.size(); i-- > 0;) undo(changes_[i]);
  for (const Change& change : changes_) {
    change.variable->note_overridden();
    substitution.older_.set(change.variable->position(), change.entry);
  }
  changes_.clear();
}

void Trail::make_persistent(std::span<const Version> versions) {
  for (Length i = changes_.size(); i-- > 0;) undo(changes_[i]);
  Trie<Term> older = versions.front().bindings->older_;
  Length replayed = 0;
  for (const auto [bindings, length] : versions) {
    for (; replayed < length; ++replayed) {
      const Change& change = changes_[replayed];
      change.variable->note_overridden();
      older.set(change.variable->position(), change.entry);
    }
    older.share();
    bindings->older_ = older;
  }
  changes_.clear();
}

// Defined here, so that substitution.hpp need not include the trail.
[[gnu::noinline]] void Substitution::override(Variable& variable, Term entry) {
  CHRKANREN_ASSERT(can_see(variable) && !is_young(variable) && !variable.is_bound());
  if (trail_ != nullptr && trail_->record(variable, entry, *this)) return;
  variable.note_overridden();
  older_.set(variable.position(), entry);
}

}  // namespace chrkanren
