// Lists of stored constraints, newest first.
#pragma once

#include "rules/store/statuses.hpp"

namespace chrkanren {

// A list in one word. Its last member needs no cell, and most lists have only one. The living
// members of a chain never change, so a match can keep its place in one while a body runs.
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

[[gnu::always_inline]] inline Chain::Chain(Constraint& first, Chain rest)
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

  [[gnu::always_inline]] void add(Constraint& constraint) {
    chain = Chain(constraint, chain);
    ++alive;
  }

  // Dead members are dropped at once from the front of a chain and from a short one. Otherwise they
  // stay until they outnumber the living.
  [[gnu::always_inline]] void note_death(const Constraint& member, const Statuses& statuses) {
    constexpr std::uint32_t short_chain = 4;
    if (!chain.empty() && &chain.first() == &member) {
      chain = chain.rest();
      for (; dead > 0 && !chain.empty() && !statuses.is_alive(chain.first()); --dead) {
        chain = chain.rest();
      }
    } else {
      ++dead;
    }
    if (chain.empty()) {
      *this = {};
      return;
    }
    if (alive > 1) --alive;
    if (dead > (alive > short_chain ? alive : 0)) sweep(statuses, SIZE_MAX);
  }

  // Drops the dead among the first `length` members. The cell of a young constraint is young too,
  // so it changes in place. Other cells are copied.
  [[gnu::noinline]] void sweep(const Statuses& statuses, std::size_t length) {
    Chain rest = chain;
    Chain* end = &chain;
    for (; dead > 0 && length > 0 && !rest.empty(); --length, rest = rest.rest()) {
      Constraint& member = rest.first();
      if (!statuses.is_alive(member)) {
        --dead;
      } else if (rest.is_last()) {
        dead = 0;
        break;
      } else {
        Chain::Cell* cell =
            statuses.is_young(member) ? &rest.cell() : make<Chain::Cell>(Chain(), &member);
        end->bits_ = reinterpret_cast<Word>(cell);
        end = &cell->rest;
      }
    }
    *end = rest;
    if (rest.empty()) dead = 0;
  }
};

}  // namespace chrkanren
