// A mutable hash table for one query's bookkeeping.
#pragma once

#include "term/term.hpp"

namespace chrkanren {

inline Hash hash_of(Word key) { return mix(0, key); }
inline Hash hash_of(Term key) { return hash_of(key.identity()); }
inline Hash hash_of(TermPair key) { return mix(hash_of(key.left), key.right.identity()); }

// Open addressing, at most half full. `Key{}` marks a free entry. Nothing is ever removed.
template <class Key, class Value>
class Table {
 public:
  // Inserts `Value{}` if the key is new. The reference lasts until the next insertion.
  Value& operator[](Key key) {
    if (2 * size_ >= entries_.size()) grow();
    Entry& entry = entries_[position(key)];
    if (entry.key == Key{}) {
      entry.key = key;
      ++size_;
    }
    return entry.value;
  }

  [[gnu::always_inline]] const Value* find(Key key) const {
    if (size_ == 0) return nullptr;
    const Entry& entry = entries_[position(key)];
    return entry.key == Key{} ? nullptr : &entry.value;
  }

  std::size_t size() const { return size_; }

 private:
  struct Entry {
    Key key;
    Value value;
  };

  [[gnu::always_inline]] std::size_t position(Key key) const {
    std::size_t index = hash_of(key) & mask_;
    while (entries_[index].key != key && entries_[index].key != Key{}) index = (index + 1) & mask_;
    return index;
  }

  void grow() {
    const std::size_t capacity = entries_.empty() ? 8 : 2 * entries_.size();
    Vec<Entry> old = std::exchange(entries_, Vec<Entry>(capacity));
    mask_ = capacity - 1;
    for (Entry& entry : old) {
      if (entry.key != Key{}) entries_[position(entry.key)] = std::move(entry);
    }
  }

  Vec<Entry> entries_;
  std::size_t mask_ = 0;
  std::size_t size_ = 0;
};

}  // namespace chrkanren
