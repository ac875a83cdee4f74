// Open addressing with linear probing, for every flat hash table of the engine.
#pragma once

#include <bit>

#include "term/term.hpp"

namespace chrkanren {

// The first entry from `home` on that is wanted or free. The capacity is `mask + 1`.
template <class Entry, class Predicate>
[[gnu::always_inline]] inline Entry& probe(Entry* entries, std::size_t mask, std::size_t home,
                                           Predicate is_wanted) {
  for (std::size_t place = home & mask;; place = (place + 1) & mask) {
    if (entries[place].is_free() || is_wanted(entries[place])) return entries[place];
  }
}

// At most half full. `Entry{}` is free, and any other has a `hash()`. Nothing is ever removed.
template <class Entry, class Allocator = Collected<Entry>>
class OpenTable {
 public:
  std::size_t size() const { return size_; }

  template <class Predicate>
  [[gnu::always_inline]] const Entry* find(Hash hash, Predicate is_wanted) const {
    if (size_ == 0) return nullptr;
    const Entry& entry = probe(entries_.data(), mask_, hash, is_wanted);
    return entry.is_free() ? nullptr : &entry;
  }
  // If the entry is free, the caller must fill it. The reference lasts until the next insertion.
  template <class Predicate>
  [[gnu::always_inline]] Entry& place_for(Hash hash, Predicate is_wanted) {
    if (2 * size_ >= mask_) resize(std::max<std::size_t>(4, 2 * size_));
    Entry& entry = probe(entries_.data(), mask_, hash, is_wanted);
    if (entry.is_free()) ++size_;
    return entry;
  }

  // Makes room for `count` entries, and little more.
  [[gnu::noinline]] void resize(std::size_t count) {
    const std::size_t capacity = std::bit_ceil(2 * count);
    Entries old = std::exchange(entries_, Entries(capacity));
    mask_ = capacity - 1;
    for (Entry& entry : old) {
      if (entry.is_free()) continue;
      probe(entries_.data(), mask_, entry.hash(), [](Entry&) { return false; }) = std::move(entry);
    }
  }

 private:
  using Entries = std::vector<Entry, Allocator>;

  Entries entries_;
  std::size_t mask_ = 0;
  std::size_t size_ = 0;
};

}  // namespace chrkanren
