// A mutable hash table for one query's bookkeeping.
#pragma once

#include "term/open_table.hpp"

namespace chrkanren {

inline Hash hash_of(Word key) { return mix(0, key); }
inline Hash hash_of(Term key) { return hash_of(key.identity()); }
inline Hash hash_of(TermPair key) { return mix(hash_of(key.left), key.right.identity()); }

// `Key{}` cannot be a key. Nothing is ever removed.
template <class Key, class Value>
class Table {
 public:
  // Inserts `Value{}` if the key is new. The reference lasts until the next insertion.
  Value& operator[](Key key) {
    Entry& entry = entries_.place_for(hash_of(key), has(key));
    entry.key = key;
    return entry.value;
  }

  [[gnu::always_inline]] const Value* find(Key key) const {
    const Entry* entry = size() > 0 ? entries_.find(hash_of(key), has(key)) : nullptr;
    return entry != nullptr ? &entry->value : nullptr;
  }

  std::size_t size() const { return entries_.size(); }

 private:
  struct Entry {
    Key key;
    Value value;

    bool is_free() const { return key == Key{}; }
    Hash hash() const { return hash_of(key); }
  };

  static auto has(Key key) {
    return [key](const Entry& entry) { return entry.key == key; };
  }

  OpenTable<Entry> entries_;
};

}  // namespace chrkanren
