// The status of each constraint, as one branch sees it.
#pragma once

#include "rules/store/constraint.hpp"
#include "state/trie.hpp"

namespace chrkanren {

// Constraints are treated as variables are. Those that a branch has stored since it last forked
// are its own, and change in place. For the rest, a trie overrides what they hold.
class Statuses {
 public:
  Serial next_serial() const { return next_serial_; }
  Serial take_serial() { return next_serial_++; }

  Status of(const Constraint& constraint) const {
    const Status status =
        constraint.is_overridden_ ? overrides_.find(constraint.serial_) : Status();
    return status ? status : constraint.status_;
  }
  bool is_alive(const Constraint& constraint) const {
    return !constraint.may_be_dead_ || !of(constraint).is_dead();
  }
  // Whether no other branch can see it, and no choice of a depth-first search either.
  bool is_young(const Constraint& constraint) const { return constraint.serial_ >= first_young_; }

  [[gnu::always_inline]] void set(Constraint& constraint, Status status) {
    if (status.is_dead()) constraint.may_be_dead_ = true;
    if (constraint.serial_ < first_own_) [[unlikely]] {
      return override(constraint, status);
    }
    constraint.status_ = status;
  }

  // For a copy, which shares every constraint so far. Own constraints begin at `first`.
  void begin_branch(Serial first) {
    overrides_.share();
    first_own_ = first_young_ = next_serial_ = first;
  }
  void begin_choice() { first_young_ = next_serial_; }
  // The constraints from `first` on are gone, and their serials will be used again.
  void forget_from(Serial first) {
    for (; first_own_ > first; --first_own_) {
      if (overrides_.find(first_own_ - 1)) overrides_.set(first_own_ - 1, {});
    }
    first_young_ = next_serial_ = first;
  }

 private:
  [[gnu::noinline]] void override(Constraint& constraint, Status status) {
    constraint.is_overridden_ = true;
    overrides_.set(constraint.serial_, status);
  }

  Trie<Status> overrides_;  // by serial
  Serial first_own_ = 0;
  Serial first_young_ = 0;
  Serial next_serial_ = 0;
};

}  // namespace chrkanren
