// Lets a depth-first search change older variables in place, and undo that, as the WAM does.
#pragma once

#include "state/substitution.hpp"

namespace chrkanren {

class Trail {
 public:
  using Length = std::size_t;

  // The variables that are young now, and all later ones, belong to the search alone.
  void begin(const Substitution& substitution) { first_own_ = substitution.first_young(); }
  // While no other branch can run before the search ends or shares its state, the variables from
  // before the search change in place too.
  void set_alone(bool is_alone) { is_alone_ = is_alone; }
  Length length() const { return changes_.size(); }

  // `entry` is as in a substitution's trie. Returns whether the change was made in place.
  bool record(Variable& variable, Term entry, Bindings& bindings);
  void undo_to(Length length) {
    for (; changes_.size() > length; changes_.pop_back()) undo(changes_.back());
  }
  // Drops the changes after `length` whose variables have become young again.
  void tidy(Length length, const Substitution& substitution);
  // For when no choice is left to go back to. The changes that other branches must not see move
  // from their variables to the substitution's trie.
  void commit(Substitution& substitution);

  // A state of the search, and the length that the trail had there.
  struct Version {
    Bindings* bindings;
    Length length;
  };
  // Moves every change from its variable to the tries of the versions that had seen it, which are
  // independent from then on. They are given oldest first, beginning with the empty trail's.
  void make_persistent(std::span<const Version> versions);

 private:
  struct Change {
    Variable* variable;
    Term before;
    Term entry;
    bool is_in_place;
    bool was_overridden;
  };

  bool may_change_in_place(const Variable& variable) const {
    return owner_of(variable.stamp()) == owner_of(first_own_) &&
           variable.position() < Substitution::last_position &&
           ((is_alone_ && owner_of(first_own_) != Owner::stores) || variable.stamp() >= first_own_);
  }
  static void undo(const Change& change) {
    if (!change.is_in_place) return;
    change.variable->unbind(change.before);
    if (change.was_overridden) change.variable->note_overridden();
  }

  Stamp first_own_ = 0;
  bool is_alone_ = false;
  Vec<Change> changes_;
};

}  // namespace chrkanren
