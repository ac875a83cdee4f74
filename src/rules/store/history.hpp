// The paper's history: the tuples on which rules that forget nothing have fired.
#pragma once

#include <algorithm>

#include "rules/store/hash_trie.hpp"

namespace chrkanren {

// A persistent set of tuples of words.
class History {
 public:
  using Tuple = std::span<const Word>;

  bool contains(Tuple tuple) const { return entries_.find(place_of(tuple)) != nullptr; }

  void insert(Tuple tuple, Generation now) {
    const Hash hash = place_of(tuple);
    auto* entry = new (Heap::allocate(sizeof(Entry) + tuple.size_bytes())) Entry{hash};
    std::ranges::copy(tuple, trailing<Word>(entry));
    entries_.update(hash, now, [=](Entry*) { return entry; });
  }

  // `visit` is given each tuple's first word, which the others follow in memory.
  template <class Visitor>
  void for_each(Visitor visit) const {
    entries_.for_each([&](Entry& entry) { visit(trailing<const Word>(&entry)); });
  }

 private:
  struct Entry {
    Hash hash;
  };

  // A tuple's first word decides its length. Tuples that collide take the following hashes.
  Hash place_of(Tuple tuple) const {
    Hash hash = 0;
    for (const Word word : tuple) hash = mix(hash, word);
    for (;; ++hash) {
      Entry* entry = entries_.find(hash);
      if (entry == nullptr || std::equal(tuple.begin(), tuple.end(), trailing<Word>(entry))) {
        return hash;
      }
    }
  }

  HashTrie<Entry> entries_;
};

}  // namespace chrkanren
