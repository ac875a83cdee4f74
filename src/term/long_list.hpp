// Makes a list that may grow very long, from the front.
#pragma once

#include "term/traversal.hpp"

namespace chrkanren {

// The collector marks a list's spine first, while all the items wait on its stack, and when that
// overflows it scans the whole heap again. So the list is kept in pieces until it is whole.
class LongList {
 public:
  void add(Term item) {
    if (latest_.size() == piece_length) put_latest_in(*pieces_.emplace_back(make<ListBuilder>()));
    latest_.push(item);
  }
  std::size_t size() const { return pieces_.size() * piece_length + latest_.size(); }

  Term end() {
    Term rest = list_of(latest_.items());
    for (; !pieces_.empty(); pieces_.pop_back()) rest = pieces_.back()->end_with(rest);
    return rest;
  }

 private:
  static constexpr std::size_t piece_length = 512;

  // All at once, so that its pairs lie together in memory.
  void put_latest_in(ListBuilder& piece) {
    for (const Term item : latest_.items()) piece.add(item);
    latest_.truncate(0);
  }

  Vec<ListBuilder*> pieces_;
  Stack<Term, 8> latest_;
};

}  // namespace chrkanren
