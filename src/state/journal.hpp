// A branch's record of what happens to the variables that some survey or index has seen.
#pragma once

#include <algorithm>
#include <limits>

#include "term/variable.hpp"

namespace chrkanren {

// The positions from the oldest to the newest of some variables.
struct Ages {
  Position oldest = std::numeric_limits<Position>::max();
  Position newest = 0;

  static Ages of(const Variable& variable) { return {variable.position(), variable.position()}; }
  bool empty() const { return oldest > newest; }
  bool overlaps(Ages other) const {
    return std::max(oldest, other.oldest) <= std::min(newest, other.newest);
  }
  Ages with(Ages other) const {
    return {std::min(oldest, other.oldest), std::max(newest, other.newest)};
  }
};

class Constraint;

// A stored constraint with too many variables to suspend on each. It wakes when any surveyed
// variable of their ages is bound.
struct Lookout {
  Constraint* watcher;
  Ages ages;
  const Lookout* next;
};

// An immutable list, newest first. Each entry also jumps over a run of earlier ones and sums them
// up. The runs have skew-binary lengths, so looking back takes logarithmic time.
class Journal {
 public:
  struct Event {
    enum class Kind : std::uint8_t { none, bound, constrained };
    Kind kind = Kind::none;
    Position variable = 0;

    Ages bound() const { return kind == Kind::bound ? Ages{variable, variable} : Ages{}; }
  };

  // Each entry is a distinct object, so it identifies a moment of this branch and its descendants.
  Journal(const Journal* previous, Event event, const Lookout* lookouts)
      : previous_(previous),
        jump_(previous),
        length_(length_of(previous) + 1),
        event_(event),
        jumped_(event.bound()),
        lookouts_(lookouts) {
    const Journal* middle = previous != nullptr ? previous->jump_ : nullptr;
    if (middle != nullptr && previous->stride() == middle->stride()) {
      jump_ = middle->jump_;
      jumped_ = jumped_.with(previous->jumped_).with(middle->jumped_);
    }
  }

  // A long journal is begun again, which only makes the branch survey its terms once more.
  static const Journal* extend(const Journal* journal, Event event, const Lookout* lookouts) {
    constexpr std::size_t longest = 1U << 19U;
    return make<Journal>(length_of(journal) < longest ? journal : nullptr, event, lookouts);
  }
  const Lookout* lookouts() const { return lookouts_; }

  // Whether `now` descends from this moment, with no variable of those ages bound since.
  bool still_holds(const Journal* now, Ages ages) const {
    while (length_of(now) > length_) {
      const bool can_jump = length_of(now->jump_) >= length_ && !now->jumped_.overlaps(ages);
      if (!can_jump && now->event_.bound().overlaps(ages)) return false;
      now = can_jump ? now->jump_ : now->previous_;
    }
    return now == this;
  }

  // Gives the variables of the events since this moment, or false if `now` does not descend from
  // it.
  bool changes_until(const Journal* now, Vec<Position>& changed) const {
    for (; length_of(now) > length_; now = now->previous_) {
      if (now->event_.kind != Event::Kind::none) changed.push_back(now->event_.variable);
    }
    if (now != this) changed.clear();
    return now == this;
  }
  std::size_t distance_to(const Journal* now) const {
    return std::max(length_of(now), length_) - std::min(length_of(now), length_);
  }

 private:
  static std::size_t length_of(const Journal* journal) {
    return journal != nullptr ? journal->length_ : 0;
  }
  std::size_t stride() const { return length_ - length_of(jump_); }

  const Journal* previous_;
  const Journal* jump_;
  std::size_t length_;
  Event event_;
  Ages jumped_;
  const Lookout* lookouts_;
};

}  // namespace chrkanren
