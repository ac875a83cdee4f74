// A persistent map from small integers to words.
#pragma once

#include <bit>

#include "heap/heap.hpp"

namespace chrkanren {

// An 8-way trie, as high as its largest key needs. `Value{}` means absent.
//
// A link's low bit says that its node belongs to this map alone, provided that every link above it
// says so too. Such nodes change in place, and clearing the root's bit shares the whole map.
template <class Value>
class Trie {
 public:
  using Key = std::uint64_t;

  Value find(Key key) const {
    if (key >> shift_ >= width) return {};
    Word link = root_;
    for (int shift = shift_; shift >= 0 && link != 0; shift -= bits) {
      link = node_at(link)[key >> shift & (width - 1)];
    }
    return std::bit_cast<Value>(link);
  }

  void set(Key key, Value value) {
    while (key >> shift_ >= width) heighten();
    Word* link = &root_;
    for (int shift = shift_; shift > 0; shift -= bits) {
      link = &own<~owned>(*link)[key >> shift & (width - 1)];
    }
    own<~Word{0}>(*link)[key & (width - 1)] = std::bit_cast<Word>(value);
  }

  // After this, copies of the map are independent.
  void share() { root_ &= ~owned; }

  bool is_owned() const { return (root_ & owned) != 0; }
  // Undoes `share`, for a map that was owned and has no copies left.
  void take_back() { root_ |= owned; }

  // Recycles what no other map can reach. The map must not be used again.
  void release() const {
    if ((root_ & owned) != 0) release(root_, shift_);
  }

 private:
  static constexpr int bits = 3;
  static constexpr Key width = 1U << bits;
  static constexpr Word owned = 1;
  using Node = std::array<Word, width>;

  static Node& node_at(Word link) { return *reinterpret_cast<Node*>(link & ~owned); }

  template <Word Kept>
  static Node& own(Word& link) {
    if ((link & owned) != 0) return node_at(link);
    static constexpr Node empty{};
    auto* copy = reinterpret_cast<Node*>(Heap::reuse(sizeof(Node)));
    Node contents = link != 0 ? node_at(link) : empty;
    for (Word& word : contents) word &= Kept;
    link = reinterpret_cast<Word>(new (copy) Node(contents)) | owned;
    return *copy;
  }

  void heighten() {
    if (root_ != 0) root_ = reinterpret_cast<Word>(make<Node>(root_)) | owned;
    shift_ += bits;
  }

  static void release(Word link, int shift) {
    if (shift > 0) {
      for (const Word child : node_at(link)) {
        if ((child & owned) != 0) release(child, shift - bits);
      }
    }
    Heap::recycle(&node_at(link));
  }

  Word root_ = 0;
  std::uint8_t shift_ = 0;
};

}  // namespace chrkanren
