// From hashes to the numbers of rows that are kept elsewhere.
#pragma once

#include "state/term_hash.hpp"
#include "term/open_table.hpp"

namespace chrkanren {

enum class Row : std::uint32_t { none = ~0U };
inline std::size_t number_of(Row row) { return static_cast<std::size_t>(row); }

// Hashes a row of cells. Data is often numbered consecutively, and read in that order, so rows that
// differ by one in their first integer get consecutive hashes.
class RowHash {
 public:
  static Hash of(Terms cells) {
    RowHash hash;
    for (const Term cell : cells) hash.add_cell(cell);
    return hash.value();
  }

  void add(Word word) { others_ = mix(others_, word); }
  [[gnu::always_inline]] void add_cell(Term resolved) {
    if (resolved.is_fixnum() && !std::exchange(has_integer_, true)) {
      integer_ = static_cast<Hash>(resolved.to_fixnum());
    } else {
      add(resolved.is_unique() ? resolved.identity() : hash_resolved(resolved));
    }
  }
  // Runs of eight stay together.
  Hash value() const { return mix(others_, integer_ >> 3U) + (integer_ & 7U); }

 private:
  Hash others_ = 0;
  Hash integer_ = 0;
  bool has_integer_ = false;
};

// Only the low half of a hash counts.
class HashIndex {
 public:
  std::size_t size() const { return entries_.size(); }
  void resize(std::size_t count) { entries_.resize(count); }

  // The first row with that hash of which `is_wanted` is true, or none.
  template <class Predicate>
  Row find(Hash hash, Predicate is_wanted) const {
    const Entry* entry = entries_.find(digest_of(hash), matching(hash, is_wanted));
    return entry != nullptr ? entry->row : Row::none;
  }
  // Likewise; if it is none, the caller must set it.
  template <class Predicate>
  [[gnu::always_inline]] Row& place_for(Hash hash, Predicate is_wanted) {
    Entry& entry = entries_.place_for(digest_of(hash), matching(hash, is_wanted));
    entry.digest = digest_of(hash);
    return entry.row;
  }

 private:
  using Digest = std::uint32_t;
  struct Entry {
    Digest digest = ~Digest{0};
    Row row = Row::none;

    bool is_free() const { return row == Row::none; }
    Hash hash() const { return digest; }
  };

  static Digest digest_of(Hash hash) { return static_cast<Digest>(hash); }
  template <class Predicate>
  static auto matching(Hash hash, Predicate is_wanted) {
    return [=](Entry entry) { return entry.digest == digest_of(hash) && is_wanted(entry.row); };
  }

  OpenTable<Entry, Pointerless<Entry>> entries_;
};

}  // namespace chrkanren
