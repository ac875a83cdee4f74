// A constraint in the store.
#pragma once

#include <algorithm>
#include <bit>

#include "rules/store/history.hpp"

namespace chrkanren {

struct Plan;

// Counts the constraints that a branch has filed.
using Serial = std::uint64_t;

// What can change about a constraint: it dies, or the history of which it is the youngest member
// grows. So history goes when that constraint does.
class Status {
 public:
  Status() = default;
  explicit Status(History history) : bits_(std::bit_cast<Word>(history)) {}
  static Status dead() { return std::bit_cast<Status>(dead_bits); }

  bool is_initial() const { return bits_ == 0; }
  bool is_dead() const { return bits_ == dead_bits; }
  History history() const { return std::bit_cast<History>(bits_); }

 private:
  static constexpr Word dead_bits = 2;
  Word bits_ = 0;
};

// Followed in memory by its arguments, then by its hash under each of its plan's keys.
class Constraint {
 public:
  const Plan& plan() const { return *plan_; }
  // The order of posting. It survives being filed again.
  Serial identity() const { return identity_; }
  // It watches no variable, so it never wakes.
  bool is_fixed() const { return fixed_; }
  Terms arguments() const { return {trailing<const Term>(this), arity_}; }
  bool is_open() const { return !std::ranges::all_of(arguments(), &Term::known_ground); }

  // Some of its first arguments are variables that it has watched since it was stored, and so in
  // every branch. It need not watch them again.
  void note_watched(Term variable) { watched_ |= places_of(variable); }
  bool has_always_watched(Term variable) const {
    return watched_ != 0 && (watched_ & places_of(variable)) != 0;
  }

 private:
  using Places = std::uint8_t;  // a set of arguments
  Places places_of(Term variable) const {
    Places places = 0;
    for (std::size_t i = std::min<std::size_t>(arity_, 8); i-- > 0;) {
      places = static_cast<Places>(places << 1U | (arguments()[i] == variable ? 1U : 0U));
    }
    return places;
  }

  friend class PerConstraintStore;
  friend class Store;
  Hash* hashes() { return reinterpret_cast<Hash*>(trailing<Term>(this) + arity_); }
  Constraint& original() { return identity_ == serial_ ? *this : *kin_; }

  const Plan* plan_;
  // These two are as its own branch left them.
  Status status_;
  Constraint* kin_;  // an original's latest successor, or a successor's original
  Places watched_ : 8;
  Serial serial_ : 54;
  bool refiled_later_ : 1;  // some later branch has given it a successor
  bool overridden_ : 1;     // some later branch has changed its status
  Serial identity_ : 47;
  bool fixed_ : 1;
  std::size_t arity_ : 16;
};

}  // namespace chrkanren
