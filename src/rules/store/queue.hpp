// The demons that are due in one branch: by priority, and then first in, first out.
#pragma once

#include "rules/store/hash_trie.hpp"
#include "state/attribute.hpp"
#include "state/unifier.hpp"

namespace chrkanren {

// A queue changes in place, so a branch that has forked must work on a copy.
class Queue {
 public:
  explicit Queue(Generation generation) : generation_(generation) {}
  Queue& owned_by(Generation generation) {
    return generation == generation_ ? *this : copy_for(generation);
  }

  // Does nothing if the demon is already waiting.
  void add(Demon& demon) {
    if (std::exchange(demon.queued_in, this) == this) return;
    Line& line = lines_[static_cast<std::size_t>(demon.priority)];
    auto* place = new (Heap::reuse(sizeof(Place))) Place{&demon, nullptr};
    (line.first == nullptr ? line.first : line.last->next) = place;
    line.last = place;
  }
  // Null if there is none.
  Demon* take();

  // Whether the search has yet to be told to run it. True only once.
  bool needs_starting() { return !std::exchange(is_started_, true); }

  // The constraints that the demons have woken. They wait until no demon is due.
  Agenda held;
  // The demon whose goal is running.
  const Demon* running = nullptr;

 private:
  struct Place {
    Demon* demon;
    Place* next;
  };
  struct Line {
    Place* first;
    Place* last;
  };

  Queue& copy_for(Generation generation) const;

  std::array<Line, static_cast<std::size_t>(Priority::last) + 1> lines_{};
  Generation generation_;
  bool is_started_ = false;
};

}  // namespace chrkanren
