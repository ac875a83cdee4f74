// The iterator over the stored constraints that may fill one head of a rule.
#pragma once

#include "rules/propagate/finder.hpp"

namespace chrkanren {

// Gives living constraints only, newest first. It keeps the indexes in shape on the way, so that
// `match` need not know of them. Constraints that are stored after it began are not among them.
// As a cursor, it is the place of the constraint that it gave last, in every later branch too.
class Partners : public Cursor {
 public:
  // It begins with the witness of `start`, if that is still alive.
  [[gnu::always_inline]] void begin(const Finder& finder, Cursor start) {
    stage = start.stage;
    rest_ = start.candidates;
    wanted_ = {};
    dead_ = misfits_ = 0;
    tries_before_ = finder.tries();
  }
  // With no index, it passes over those that have another atom where the head has a known one.
  [[gnu::always_inline]] void sift(const Term* registers) {
    const Stage::Sieve& sieve = stage->sieve;
    if (!sieve.exists) return;
    if (const Term known = sieve.known.value(registers); known.is_unique()) wanted_ = known;
  }

  bool has_ended() const { return rest_.empty(); }
  // Moves on by one. Null if the caller must `attend` to it first.
  [[gnu::always_inline]] const Constraint* next(Finder& finder) {
    const Chain here = candidates = rest_;
    const Constraint& candidate = here.first();
    if (!finder.count_try() || !candidate.is_surely_alive()) return nullptr;
    rest_ = here.rest();
    return &candidate;
  }
  [[gnu::always_inline]] bool passes_sieve(const Constraint& candidate) const {
    if (!wanted_) return true;
    const Term argument = candidate.arguments().data()[stage->sieve.argument];
    return argument == wanted_ || !argument.is_unique();
  }
  // Does what `next` left undone, and says whether that has found a constraint.
  bool attend(Finder& finder, const Address& address) {
    finder.poll_if_due();
    rest_ = candidates.rest();
    if (finder.store().is_alive(witness())) return true;
    // A living constraint at the front of a bucket would otherwise shield any number of dead ones.
    if (++dead_ >= 32 && std::has_single_bit(dead_)) {
      finder.sweep(address, witness(), finder.tries() - tries_before_);
    }
    return false;
  }

  // To be told when the constraint does not fit the head. If this returns false, tell the finder.
  bool count_misfit() { return ++misfits_ % Finder::many_misfits != 0; }

 private:
  Chain rest_;
  Term wanted_;
  Steps tries_before_ = 0;
  std::uint32_t dead_ = 0;
  std::uint32_t misfits_ = 0;
};

}  // namespace chrkanren
