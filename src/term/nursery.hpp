// Pairs and variables for short queries, which are used again and again while they are in the
// cache.
//
// Answers are copies, so if a query has shown Scheme none of its terms, all that it built is
// garbage when it ends, and the collector need never hear of it.
#pragma once

#include "term/heap.hpp"

namespace chrkanren {

// One for each thread, which lends it to its outermost query.
class Nursery {
 public:
  // Until `close`, `Heap::allocate_young` takes from here first.
  static void open();
  enum class Cells : std::uint8_t { garbage, perhaps_in_use };
  static void close(Cells used);

 private:
  static constexpr std::size_t size = 8192;
  // It would only be a cost to a few queries, or to those that keep showing their terms.
  static constexpr unsigned earned_after = 16;

  void link_used();

  unsigned queries_ = 0;
  bool is_open_ = false;
  std::size_t used_ = 0;    // how many of the first cells are not in the list
  Vec<Heap::Cell*> cells_;  // in the order of their free list
};

}  // namespace chrkanren
