// Lets a depth-first search change its own older variables in place, and undo that.
#pragma once

#include "state/substitution.hpp"

namespace chrkanren {

class Trail {
 public:
  using Length = std::size_t;

  // The variables that are young now, and all later ones, belong to the search alone.
  void begin(const Substitution& substitution) {
    first_owned_ = substitution.first_young();
    owned_count_ = Substitution::last_position - static_cast<Position>(first_owned_);
  }
  Length length() const { return changes_.size(); }

  // `entry` is as in a substitution's trie. Returns whether the change was made in place.
  bool record(Variable& variable, Term entry);
  void undo_to(Length length) {
    for (; changes_.size() > length; changes_.pop_back()) undo(changes_.back());
  }
  // Drops the changes after `length` whose variables have become young again.
  void tidy(Length length, const Substitution& substitution);
  void clear() { changes_.clear(); }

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
  };

  bool owns(const Variable& variable) const {
    return variable.stamp() - first_owned_ < owned_count_;
  }
  void undo(const Change& change) const {
    if (owns(*change.variable)) change.variable->unbind(change.before);
  }

  Stamp first_owned_ = 0;
  Stamp owned_count_ = 0;
  Vec<Change> changes_;
};

}  // namespace chrkanren
