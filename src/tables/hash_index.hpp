// From hashes to the numbers of rows that are kept elsewhere.
#pragma once

#include <bit>

#include "term/term.hpp"

namespace chrkanren {

enum class Row : std::uint32_t { none = ~0U };
inline std::size_t number_of(Row row) { return static_cast<std::size_t>(row); }

// Open addressing, at most half full, in memory that the collector does not scan.
class HashIndex {
 public:
  explicit HashIndex(std::size_t expected = 0) {
    if (expected > 0) resize(std::bit_ceil(2 * expected));
  }

  // The first row with that hash of which `is_wanted` is true, or none.
  template <class Predicate>
  Row find(Hash hash, Predicate is_wanted) const {
    return size_ > 0 ? probe(digest(hash), is_wanted).row : Row::none;
  }
  // Likewise; if it is none, the caller must set it.
  template <class Predicate>
  Row& place_for(Hash hash, Predicate is_wanted) {
    if (2 * size_ >= entries_.size()) resize(std::max<std::size_t>(4, 2 * entries_.size()));
    Entry& entry = probe(digest(hash), is_wanted);
    if (entry.row == Row::none) {
      entry.digest = digest(hash);
      ++size_;
    }
    return entry.row;
  }

 private:
  using Digest = std::uint32_t;
  struct Entry {
    Digest digest;
    Row row;
  };

  static Digest digest(Hash hash) { return static_cast<Digest>(mix(hash, 0)); }

  template <class Predicate>
  Entry& probe(Digest wanted, Predicate is_wanted) const {
    for (std::size_t place = wanted;; ++place) {
      Entry& entry = entries_[place & (entries_.size() - 1)];
      if (entry.row == Row::none || (entry.digest == wanted && is_wanted(entry.row))) return entry;
    }
  }

  void resize(std::size_t capacity) {
    const std::span<Entry> old =
        std::exchange(entries_, pointerless(capacity, Entry{0, Row::none}));
    for (const Entry entry : old) {
      if (entry.row != Row::none) probe(entry.digest, [](Row) { return false; }) = entry;
    }
  }

  std::span<Entry> entries_;
  std::size_t size_ = 0;
};

}  // namespace chrkanren
