// Lists of stored constraints, newest first.
#pragma once

#include "rules/store/constraint.hpp"

namespace chrkanren {

// An immutable list in one word. Its last member needs no cell, and most lists have only one.
class Chain {
 public:
  Chain() = default;
  Chain(Constraint& first, Chain rest);

  bool empty() const { return bits_ == 0; }
  Constraint& first() const;
  Chain rest() const;

 private:
  friend struct Bucket;
  struct Cell;

  bool is_last() const { return (bits_ & 1U) != 0; }
  Cell& cell() const { return *reinterpret_cast<Cell*>(bits_); }

  Word bits_ = 0;
};

// The collector follows an object's last word first. If that were the rest, each member of a long
// chain would wait on its stack, and when that overflows it scans the whole heap again.
struct Chain::Cell {
  Chain rest;
  Constraint* first;
};

inline Chain::Chain(Constraint& first, Chain rest)
    : bits_(rest.empty() ? reinterpret_cast<Word>(&first) + 1
                         : reinterpret_cast<Word>(make<Cell>(rest, &first))) {}

inline Constraint& Chain::first() const {
  return is_last() ? *reinterpret_cast<Constraint*>(bits_ - 1) : *cell().first;
}

inline Chain Chain::rest() const { return is_last() ? Chain() : cell().rest; }

// A chain that may still hold dead constraints. The counts only guide decisions about speed.
struct Bucket {
  Chain chain;
  std::uint32_t alive = 0;
  std::uint32_t dead = 0;

  void add(Constraint& constraint) {
    chain = Chain(constraint, chain);
    ++alive;
  }

  // The dead go at once from the front or a short chain, and else when they outnumber the living.
  template <class IsAlive>
  void note_death(IsAlive is_alive) {
    constexpr std::uint32_t short_chain = 4;
    ++dead;
    for (; !chain.empty() && !is_alive(chain.first()); chain = chain.rest()) {
      if (dead > 0) --dead;
    }
    if (chain.empty()) {
      *this = {};
      return;
    }
    if (alive > 1) --alive;
    if (dead > (alive > short_chain ? alive : 0)) sweep(is_alive, SIZE_MAX);
  }

  // Drops the dead among the first `length` members.
  template <class IsAlive>
  [[gnu::noinline]] void sweep(IsAlive is_alive, std::size_t length) {
    Chain rest = chain;
    Chain* end = &chain;
    for (; dead > 0 && length > 0 && !rest.empty(); --length, rest = rest.rest()) {
      if (is_alive(rest.first())) {
        auto* copy = make<Chain::Cell>(Chain(), &rest.first());
        end->bits_ = reinterpret_cast<Word>(copy);
        end = &copy->rest;
      } else {
        --dead;
      }
    }
    *end = rest;
    if (rest.empty()) dead = 0;
  }
};

}  // namespace chrkanren
