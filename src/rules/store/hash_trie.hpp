// A persistent map from hashes to entries.
#pragma once

#include <algorithm>
#include <bit>

#include "term/term.hpp"

namespace chrkanren {

// Increases along a branch at each fork or choice. What the current generation made, it alone can
// reach.
enum class Generation : std::uint64_t {};
inline Generation after(Generation now) { return Generation{static_cast<std::uint64_t>(now) + 1}; }

// A 16-way trie, only as deep as its hashes need. `Entry` has a field `hash`.
// Nodes of the current generation change in place; others are copied. Each branch of a search
// copies a few, so a node has room only for the digits that have occurred in it.
template <class Entry>
class HashTrie {
 public:
  Entry* find(Hash hash) const {
    Link link = root_;
    for (Hash rest = hash; link.is_node(); rest >>= bits) {
      if (!link.node()->has(rest % width)) return nullptr;
      link = link.node()->child(rest % width);
    }
    return link.entry() != nullptr && link.entry()->hash == hash ? link.entry() : nullptr;
  }

  // Replaces the entry for `hash`, or null, by what `change` returns for it, or nothing.
  template <class Change>
  void update(Hash hash, Generation now, Change change) {
    update(root_, hash, 0, now, change);
  }

  template <class Visitor>
  void for_each(Visitor visit) const {
    for_each(root_, visit);
  }

 private:
  using Digit = Hash;
  static constexpr unsigned bits = 4;
  static constexpr Digit width = 1U << bits;
  class Node;

  class Link {
   public:
    Link() = default;
    explicit Link(Entry* entry) : bits_(reinterpret_cast<Word>(entry)) {}
    explicit Link(Node* node) : bits_(reinterpret_cast<Word>(node) + 1) {}
    bool is_empty() const { return bits_ == 0; }
    bool is_node() const { return (bits_ & 1U) != 0; }
    Node* node() const { return reinterpret_cast<Node*>(bits_ - 1); }
    Entry* entry() const { return reinterpret_cast<Entry*>(bits_); }

   private:
    Word bits_ = 0;
  };

  // Followed in memory by a link, perhaps empty, for each of its digits.
  class Node {
   public:
    static Node* holding(Digit digit, Link link, Generation now) {
      Node* node = create(now, bit(digit));
      node->child(digit) = link;
      return node;
    }

    bool has(Digit digit) const { return (digits() & bit(digit)) != 0; }
    Link& child(Digit digit) {
      if (digits() == every_digit) [[likely]] {
        return trailing<Link>(this)[digit];
      }
      return trailing<Link>(this)[count(digits() & (bit(digit) - 1))];
    }
    std::span<Link> links() { return {trailing<Link>(this), count(digits())}; }
    void recycle() { Heap::recycle(this, bytes(digits())); }

    // This node or its replacement, which `now` may change and which has a link for `digit`.
    Node* ready_for(Digit digit, Generation now) {
      const bool is_own = header_ == header(now, digits());
      if (is_own && has(digit)) return this;
      // One that keeps growing in place will probably fill up.
      const bool fills = is_own && count(digits()) >= width / 2;
      const Digits wanted = fills ? every_digit : digits() | bit(digit);
      Node* copy = create(now, wanted);
      Link* from = trailing<Link>(this);
      Link* to = trailing<Link>(copy);
      for (unsigned rest = wanted; rest != 0; rest &= rest - 1) {
        *to++ = (digits() & rest & -rest) != 0 ? *from++ : Link();
      }
      if (is_own) recycle();
      return copy;
    }

   private:
    using Digits = std::uint16_t;  // a set
    static constexpr Digits every_digit = 0xffff;

    explicit Node(Word header) : header_(header) {}
    static Word header(Generation now, Digits digits) {
      return static_cast<Word>(now) << width | digits;
    }
    static Node* create(Generation now, Digits digits) {
      return new (Heap::reuse(bytes(digits))) Node(header(now, digits));
    }
    static Digits bit(Digit digit) { return static_cast<Digits>(1U << digit); }
    static std::size_t bytes(Digits digits) { return sizeof(Node) + count(digits) * sizeof(Link); }
    // Not every x86-64 has the instruction, and the compiler's substitute is a slow call.
    static std::size_t count(Digits digits) {
      static constexpr auto in_byte = [] {
        std::array<std::uint8_t, 256> counts{};
        for (unsigned i = 0; i < counts.size(); ++i) counts[i] = std::popcount(i);
        return counts;
      }();
      return in_byte[digits & 0xffU] + in_byte[digits >> 8U];
    }
    Digits digits() const { return static_cast<Digits>(header_); }

    Word header_;
  };

  template <class Change>
  static void update(Link& link, Hash hash, unsigned shift, Generation now, Change& change) {
    if (!link.is_node()) {
      Entry* entry = link.entry();
      if (entry == nullptr || entry->hash == hash) {
        link = Link(static_cast<Entry*>(change(entry)));
        return;
      }
      link = Link(Node::holding((entry->hash >> shift) % width, link, now));
    }
    const Digit digit = (hash >> shift) % width;
    Node* node = link.node()->ready_for(digit, now);
    link = Link(node);
    Link& child = node->child(digit);
    update(child, hash, shift + bits, now, change);
    if (child.is_empty() && std::ranges::all_of(node->links(), &Link::is_empty)) {
      link = Link();
      node->recycle();
    }
  }

  template <class Visitor>
  static void for_each(Link link, Visitor& visit) {
    if (link.is_node()) {
      for (const Link child : link.node()->links()) for_each(child, visit);
    } else if (!link.is_empty()) {
      visit(*link.entry());
    }
  }

  Link root_;
};

}  // namespace chrkanren
