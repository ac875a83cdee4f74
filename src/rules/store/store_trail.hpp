// What a depth-first search must undo in the store when it backtracks.
#pragma once

#include <variant>

#include "rules/store/bucket.hpp"

namespace chrkanren {

class Queue;
struct Annex;

// With a trail, a choice does not share the store, which goes on changing in place. Changes are
// undone by ordinary writes, so the store may still be shared at any time.
class StoreTrail {
 public:
  using Length = std::size_t;
  // What a choice keeps: the length of the trail, and the fields of the store that are not on it.
  struct Checkpoint {
    Length length;
    Serial next_serial;
    Signature ever_stored;
    Queue* queue;
    Annex* annex;
  };
  // A per-constraint store before its first change since a choice.
  struct Members {
    StoreNumber store;
    std::uint32_t index_count;
    bool is_large;
    Bucket all;
  };
  struct IndexEntry {
    StoreNumber store;
    KeyNumber key;
    Hash hash;
    Bucket bucket;
  };
  struct StatusEntry {
    Constraint* constraint;
    Status status;
  };
  // Each holds what there was before a change.
  using Entry = std::variant<Members, IndexEntry, StatusEntry>;

  Length length() const { return entries_.size(); }
  template <class Before>
  void push(const Before& before) {
    entries_.emplace_back(before);
  }
  const Entry& top() const { return entries_.back(); }
  void pop() { entries_.pop_back(); }
  void clear() { entries_.clear(); }

 private:
  Vec<Entry> entries_;
};

}  // namespace chrkanren
