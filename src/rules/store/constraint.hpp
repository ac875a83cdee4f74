// A constraint in the store.
#pragma once

#include <algorithm>
#include <bit>

#include "rules/compile/plan.hpp"
#include "rules/store/history.hpp"

namespace chrkanren {

class Constraint;

// Counts the constraints that a branch has stored.
using Serial = std::uint64_t;

// What can change about a constraint. While it lives, it holds the part of the history whose
// youngest member it is, so that part goes when it does. Once dead, it may name a successor.
class Status {
 public:
  // Stands for no status, as in a trie.
  Status() = default;
  static Status initial() { return Status(no_history); }
  static Status alive(History history) { return Status(std::bit_cast<Word>(history)); }
  static Status dead() { return Status(dead_bit); }
  // The collector does not follow this pointer. The successor must be in the store.
  static Status succeeded_by(Constraint& successor) {
    return Status(reinterpret_cast<Word>(&successor) | dead_bit);
  }

  explicit operator bool() const { return bits_ != 0; }
  bool is_dead() const { return (bits_ & dead_bit) != 0; }
  History history() const {
    CHRKANREN_ASSERT(!is_dead());
    return bits_ == no_history ? History() : std::bit_cast<History>(bits_);
  }
  Constraint* successor() const {
    CHRKANREN_ASSERT(is_dead());
    return reinterpret_cast<Constraint*>(bits_ - dead_bit);
  }

 private:
  static constexpr Word dead_bit = 2;
  static constexpr Word no_history = 4;
  explicit Status(Word bits) : bits_(bits) {}

  Word bits_ = 0;
};

// A binding may change a constraint's keys. It is then replaced by a successor with the same
// identity, and the first of that line, the original, names the latest.
//
// Followed in memory by its arguments; by its original, if it is a successor; and by its hash under
// each of its plan's keys, unless it is atomic.
class Constraint {
 public:
  // A fixed constraint watches no variable, so it never wakes.
  [[gnu::always_inline]] static Constraint& create(const Plan& plan, Terms arguments, Serial serial,
                                                   bool is_fixed, Constraint* original) {
    CHRKANREN_ASSERT(arguments.size() == plan.constraint->arity);
    bool is_atomic = true;
    for (const Term argument : arguments) is_atomic = is_atomic && argument.is_unique();
    const std::size_t words =
        arguments.size() + (original != nullptr ? 1 : 0) + (is_atomic ? 0 : plan.keys.size());
    auto* made = new (Heap::allocate(sizeof(Constraint) + words * sizeof(Word)))
        Constraint(plan, serial, is_fixed, is_atomic, original != nullptr);
    Term* end = trailing<Term>(made);
    for (const Term argument : arguments) *end++ = argument;
    if (original != nullptr) new (end) Constraint*(original);
    return *made;
  }

  const Plan& plan() const { return *plan_; }
  Terms arguments() const { return {trailing<const Term>(this), arity()}; }
  // Its place in the order of storing, and that of its original.
  Serial serial() const { return serial_; }
  Serial identity() const { return is_successor_ ? original_of_successor()->serial_ : serial_; }
  bool is_successor() const { return is_successor_; }
  Constraint& original() { return is_successor_ ? *original_of_successor() : *this; }

  // True only if it is alive in every branch that can see it.
  bool is_surely_alive() const { return !may_be_dead_ || (!is_overridden_ && !status_.is_dead()); }
  // The conflict set must hear of its removal. A successor leaves that to its original.
  void note_tracked() { original().is_tracked_ = true; }
  bool is_tracked() const { return is_tracked_; }
  // This compiles to one test of both bits.
  bool is_successor_or_tracked() const { return is_successor_ || is_tracked_; }
  // After this no branch changes its flags, so threads can share it.
  void seal() { may_be_dead_ = is_overridden_ = true; }
  bool is_fixed() const { return is_fixed_; }
  // Its arguments are small integers, symbols and the like, whose hashes are cheap and constant.
  bool is_atomic() const { return is_atomic_; }
  bool is_open() const {
    return !is_atomic_ && !std::ranges::all_of(arguments(), &Term::known_ground);
  }
  // The hash under which it was last put in the index for `key`.
  Hash& hash(KeyNumber key) {
    CHRKANREN_ASSERT(!is_atomic_ && key < plan_->keys.size());
    return trailing<Hash>(this)[arity() + (is_successor_ ? 1 : 0) + key];
  }

  // Some of its first arguments are variables that it has watched since it was stored, and so in
  // every branch. It need not watch them again.
  void note_watched(Term variable) { watched_ |= places_of(variable); }
  bool has_always_watched(Term variable) const {
    return watched_ != 0 && (watched_ & places_of(variable)) != 0;
  }

 private:
  friend class Statuses;
  using Places = std::uint8_t;  // a set of arguments

  Constraint(const Plan& plan, Serial serial, bool is_fixed, bool is_atomic, bool is_successor)
      : plan_(&plan),
        is_fixed_(is_fixed),
        is_atomic_(is_atomic),
        is_successor_(is_successor),
        serial_(serial) {}

  std::size_t arity() const { return plan_->constraint->arity; }
  Constraint* original_of_successor() const { return trailing<Constraint* const>(this)[arity()]; }
  Places places_of(Term variable) const {
    Places places = 0;
    for (std::size_t i = std::min<std::size_t>(arity(), 8); i-- > 0;) {
      places = static_cast<Places>(places << 1U | (arguments()[i] == variable ? 1U : 0U));
    }
    return places;
  }

  const Plan* plan_;
  Status status_ = Status::initial();  // as the branch that made it left it
  bool is_fixed_ : 1;
  bool is_atomic_ : 1;
  bool is_successor_ : 1;
  bool may_be_dead_ : 1 = false;    // it has died in some branch
  bool is_overridden_ : 1 = false;  // some other branch has changed its status
  bool is_tracked_ : 1 = false;
  Places watched_ = 0;
  Serial serial_ : 48;
};
static_assert(sizeof(Constraint) == 3 * sizeof(Word));

inline bool is_disequality(const Constraint& constraint) {
  return constraint.plan().constraint->kind == Operator::Kind::disunify;
}

}  // namespace chrkanren
