#include "state/trail.hpp"

namespace chrkanren {

bool Trail::record(Variable& variable, Term entry) {
  changes_.push_back({&variable, variable.content(), entry});
  if (!owns(variable)) return false;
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
  clear();
}

// Here, so that substitutions need not know what a trail is.
[[gnu::noinline]] void Substitution::override(Variable& variable, Term entry) {
  if (trail_ != nullptr && trail_->record(variable, entry)) return;
  variable.note_overridden();
  older_.set(variable.position(), entry);
}

}  // namespace chrkanren
