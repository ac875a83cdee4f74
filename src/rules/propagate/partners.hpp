// The iterator over the stored constraints that may fill one head of a rule.
#pragma once

#include "rules/propagate/finder.hpp"

namespace chrkanren {

// Gives living constraints only, newest first. It keeps the indexes in shape on the way, so that
// `match` need not know of them. Constraints that are stored after it began are not among them.
class Partners {
 public:
  // For the head that comes after `previous`. The registers hold what has been matched so far.
  [[gnu::always_inline]] static Partners after(Finder& finder, const PlannedOccurrence& planned,
                                               const Stage& previous) {
    return {finder, planned, finder.next_after(planned, previous)};
  }
  // Begins with the witness of `start`, if that is still alive.
  Partners(Finder& finder, const PlannedOccurrence& planned, Cursor start)
      : finder_(finder), planned_(planned), stage_(*start.stage), rest_(start.candidates) {}

  const Stage& stage() const { return stage_; }

  // Null if none is left.
  [[gnu::always_inline]] Constraint* next() {
    while (!rest_.empty()) {
      current_ = std::exchange(rest_, rest_.rest());
      finder_.count_tries(1);
      if (finder_.store().is_alive(current_.first())) [[likely]] {
        return &current_.first();
      }
      note_dead();
    }
    return nullptr;
  }
  // The place of the constraint that `next` gave last. It stays valid in every later branch.
  Cursor cursor() const { return {&stage_, current_}; }

  // To be told when that constraint does not fit the head's pattern.
  void note_misfit() {
    if (++misfits_ % Finder::many_misfits == 0) [[unlikely]] {
      finder_.count_misfits(address());
    }
  }

 private:
  const Address& address() const { return planned_.addresses[stage_.number]; }

  // A living constraint at the front of a bucket would otherwise shield any number of dead ones.
  void note_dead() {
    if (++dead_ >= 32 && std::has_single_bit(dead_)) [[unlikely]] {
      finder_.sweep(address(), current_.first(), finder_.tries() - tries_before_);
    }
  }

  Finder& finder_;
  const PlannedOccurrence& planned_;
  const Stage& stage_;
  Chain current_;
  Chain rest_;
  Steps tries_before_ = finder_.tries();
  std::size_t dead_ = 0;
  std::size_t misfits_ = 0;
};

}  // namespace chrkanren
