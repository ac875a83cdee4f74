// The status of each constraint, as one branch sees it.
#pragma once

#include "rules/store/constraint.hpp"
#include "state/trie.hpp"

namespace chrkanren {

// What a `tell` needs to know of the store that it began with. The list is immutable.
struct Legacy {
  Serial first_kept;    // the constraints before it have been replaced by copies, and are dead
  Serial first_told;    // the changes to those before it are listed
  Constraint* changed;  // null in the last entry
  const Legacy* earlier;
};

// Constraints are treated as variables are. Those that a branch has stored since it last forked
// are its own, and change in place. For the rest, a trie overrides what they hold.
class Statuses {
 public:
  Serial next_serial() const { return next_serial_; }
  Serial take_serial() { return next_serial_++; }

  Status of(const Constraint& constraint) const {
    if (!constraint.is_overridden_) return constraint.status_;
    if (legacy_ != nullptr && constraint.serial_ < legacy_->first_kept) [[unlikely]] {
      return Status::dead();
    }
    const Status status = overrides_.find(constraint.serial_);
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
  const Legacy* legacy() const { return legacy_; }
  void set_legacy(const Legacy* legacy) { legacy_ = legacy; }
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
    if (legacy_ != nullptr && status.is_dead() && constraint.serial_ < legacy_->first_told) {
      legacy_ = make<Legacy>(legacy_->first_kept, legacy_->first_told, &constraint, legacy_);
    }
  }

  Trie<Status> overrides_;  // by serial
  const Legacy* legacy_ = nullptr;
  Serial first_own_ = 0;
  Serial first_young_ = 0;
  Serial next_serial_ = 0;
};

}  // namespace chrkanren
