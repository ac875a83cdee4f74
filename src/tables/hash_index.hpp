// From hashes to the numbers of rows that are kept elsewhere.
#pragma once

#include <bit>

#include "term/term.hpp"

namespace chrkanren {

enum class Row : std::uint32_t { none = ~0U };
inline std::size_t number_of(Row row) { return static_cast<std::size_t>(row); }

// Hashes a row of cells. Data is often numbered consecutively, and read in that order, so rows that
// differ by one in their first integer get consecutive hashes.
class RowHash {
 public:
  void add(Hash cell) { others_ = mix(others_, cell); }
  // Returns false unless it could take the cell as it is.
  bool add_simple(Term cell) {
    if (cell.is_fixnum() && !std::exchange(has_integer_, true)) {
      integer_ = static_cast<Hash>(cell.to_fixnum());
    } else if (cell.is_unique()) {
      add(cell.identity());
    }
    return cell.is_unique();
  }
  // Runs of eight stay together.
  Hash value() const { return mix(others_, integer_ >> 3U) + (integer_ & 7U); }

 private:
  Hash others_ = 0;
  Hash integer_ = 0;
  bool has_integer_ = false;
};

// A bit for each hash. It is far smaller than an index, so it stays in the cache and
// spares most searches for a missing row their miss.
class HashFilter {
 public:
  explicit HashFilter(std::size_t expected)
      : words_(pointerless(std::bit_ceil(expected / 16 + 1), Word{0})) {}

  void add(Hash hash) { word_for(hash) |= bit_for(hash); }
  bool may_have(Hash hash) const { return (word_for(hash) & bit_for(hash)) != 0; }

 private:
  static Word bit_for(Hash hash) { return Word{1} << hash % 64; }
  Word& word_for(Hash hash) const { return words_[hash / 64 & (words_.size() - 1)]; }

  std::span<Word> words_;
};

// Open addressing, at most two thirds full, in memory that the collector does not scan.
class HashIndex {
 public:
  explicit HashIndex(std::size_t expected = 0) {
    if (expected > 0) resize(std::bit_ceil(expected + expected / 2 + 1));
  }

  // The first row with that hash of which `is_wanted` is true, or none.
  template <class Predicate>
  Row find(Hash hash, Predicate is_wanted) const {
    return size_ > 0 ? probe(digest(hash), is_wanted).row : Row::none;
  }
  // Likewise; if it is none, the caller must set it.
  template <class Predicate>
  Row& place_for(Hash hash, Predicate is_wanted) {
    if (3 * size_ >= 2 * entries_.size()) resize(std::max<std::size_t>(4, 2 * entries_.size()));
    Entry& entry = probe(digest(hash), is_wanted);
    if (entry.row == Row::none) {
      entry.digest = digest(hash);
      ++size_;
    }
    return entry.row;
  }

  void prefetch(Hash hash) const {
    __builtin_prefetch(&entries_[digest(hash) & (entries_.size() - 1)]);
  }
  // Gives back what `expected` took in vain.
  void shrink() {
    if (8 * size_ < entries_.size()) resize(std::bit_ceil(2 * size_ + 1));
  }
  void clear() {
    Heap::free(reinterpret_cast<std::byte*>(std::exchange(entries_, {}).data()));
    size_ = 0;
  }

 private:
  using Digest = std::uint32_t;
  struct Entry {
    Digest digest;
    Row row;
  };

  static Digest digest(Hash hash) { return static_cast<Digest>(hash); }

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
    Heap::free(reinterpret_cast<std::byte*>(old.data()));
  }

  std::span<Entry> entries_;
  std::size_t size_ = 0;
};

}  // namespace chrkanren
