// A persistent map from hashes to buckets.
#pragma once

#include "rules/store/bucket.hpp"
#include "rules/store/hash_trie.hpp"
#include "term/open_table.hpp"

namespace chrkanren {

// A flat table, which changes in place while one branch owns it. After a fork, changes go in a trie
// above it, until a branch has made enough of them to pay for a table of its own.
class Index {
 public:
  [[gnu::always_inline]] Bucket find(Hash hash) const {
    if (owns_table_) [[likely]] {
      return table_[position(hash)].bucket;
    }
    if (const Entry* entry = changes_.find(hash)) return entry->bucket;
    return table_ != nullptr ? table_[position(hash)].bucket : Bucket();
  }

  // Null unless the bucket is in the flat table.
  [[gnu::always_inline]] const Bucket* find_at_hand(Hash hash) const {
    return owns_table_ || (change_count_ == 0 && table_ != nullptr) ? &table_[position(hash)].bucket
                                                                    : nullptr;
  }

  // `change` is given the bucket for `hash`, which may be empty.
  template <class Change>
  [[gnu::always_inline]] void update(Hash hash, Generation now, Change change) {
    if (!owns_table_) return update_above(hash, now, change);
    CHRKANREN_ASSERT(change_count_ == 0);
    const std::size_t at = position(hash);
    Entry& entry = table_[at];
    const bool was_free = entry.is_free();
    change(entry.bucket);
    if (was_free == entry.is_free()) return;
    if (!was_free) return vacate(at);
    entry.hash = hash;
    if (is_crowded(++used_, capacity())) rebuild();
  }

  // After this, copies of the index are independent.
  void share() {
    owns_table_ = false;
    own_changes_ = 0;
  }

 private:
  struct Entry {
    Hash hash;
    Bucket bucket;

    bool is_free() const { return bucket.chain.empty(); }
  };

  template <class Change>
  [[gnu::noinline]] void update_above(Hash hash, Generation now, Change change) {
    const Bucket below = table_ != nullptr ? table_[position(hash)].bucket : Bucket();
    changes_.update(hash, now, [&](const Entry* old) {
      Entry entry{hash, old != nullptr ? old->bucket : below};
      change(entry.bucket);
      const bool is_needed = !entry.is_free() || !below.chain.empty();
      change_count_ += static_cast<int>(is_needed) - static_cast<int>(old != nullptr);
      return is_needed ? make<Entry>(entry) : nullptr;
    });
    constexpr std::size_t fewest_changes = 32;
    if (++own_changes_ > fewest_changes + (capacity() / 2 + change_count_) / 4) rebuild();
  }

  // While a table is small, room costs less than the mispredicted branches of longer probes.
  static bool is_crowded(std::size_t used, std::size_t capacity) {
    constexpr std::size_t small = 8192;
    return 8 * used > (capacity <= small ? 2 : 5) * capacity;
  }
  std::size_t capacity() const { return table_ != nullptr ? std::size_t{1} << bits_ : 0; }
  std::size_t home(Hash hash) const { return hash * 0x9e3779b97f4a7c15U >> (64U - bits_); }
  // Of the entry for `hash`, or of the free one where it belongs.
  [[gnu::always_inline]] std::size_t position(Hash hash) const {
    const auto has_hash = [hash](const Entry& entry) { return entry.hash == hash; };
    const Entry& entry = probe(table_, (std::size_t{1} << bits_) - 1, home(hash), has_hash);
    return static_cast<std::size_t>(&entry - table_);
  }
  void vacate(std::size_t at);
  void rebuild();

  Entry* table_ = nullptr;
  HashTrie<const Entry> changes_;
  std::uint32_t used_ = 0;
  std::uint32_t change_count_ = 0;
  std::uint32_t own_changes_ = 0;  // since the last fork
  std::uint8_t bits_ = 0;
  bool owns_table_ = false;
};

}  // namespace chrkanren
