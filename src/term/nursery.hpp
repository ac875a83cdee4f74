// Pairs and variables for short queries, which are used again and again while they are in the
// cache.
//
// Answers are copies, so if a query has shown Scheme none of its terms, or only pinned variables,
// the rest of what it built is garbage when it ends, and the collector need never hear of it.
#pragma once

#include "term/term.hpp"

namespace chrkanren {

// One for each thread, which lends it to its outermost query.
class Nursery {
 public:
  // Until `close`, `Heap::allocate_young` takes from here first.
  static void open();
  enum class Cells : std::uint8_t { garbage, perhaps_in_use };
  // `kept` are the pinned variables.
  static void close(Cells used, Terms kept = {});

 private:
  static constexpr std::size_t size = 8192;
  // It would only be a cost to a few queries, or to those that keep showing their terms.
  static constexpr unsigned earned_after = 16;

  Heap::Cell* first() const { return cells_.empty() ? nullptr : cells_.back(); }

  unsigned queries_ = 0;
  Vec<Heap::Cell*> cells_;           // each links to the one before it
  Heap::Cell* displaced_ = nullptr;  // the heap's own list
};

}  // namespace chrkanren
