// A persistent ordered set.
#pragma once

#include "rules/store/hash_trie.hpp"

namespace chrkanren {

// A treap (Seidel and Aragon, 1996). `Item` has `<`, and a `hash()` that decides its height, so the
// depth is logarithmic. Nodes of the current generation change in place; others are copied.
template <class Item>
class Treap {
 public:
  bool empty() const { return root_ == nullptr; }
  std::size_t size() const { return size_of(root_); }

  // `is_before` holds of some first items. These give the item after them, or null; and their
  // number.
  template <class Predicate>
  const Item* first_after(Predicate is_before) const {
    const Item* found = nullptr;
    for (const Node* node = root_; node != nullptr;) {
      if (is_before(node->item)) {
        node = node->right;
      } else {
        found = &node->item;
        node = node->left;
      }
    }
    return found;
  }
  template <class Predicate>
  std::size_t count(Predicate is_before) const {
    std::size_t total = 0;
    for (const Node* node = root_; node != nullptr;) {
      const bool passes = is_before(node->item);
      if (passes) total += size_of(node->left) + 1;
      node = passes ? node->right : node->left;
    }
    return total;
  }
  const Item* first() const {
    return first_after([](const Item& /*item*/) { return false; });
  }
  const Item* find(const Item& wanted) const {
    const Item* found = first_after([&](const Item& item) { return item < wanted; });
    return found != nullptr && !(wanted < *found) ? found : nullptr;
  }
  // The items at the positions from `begin` up to `end`.
  Vec<Item> slice(std::size_t begin, std::size_t end) const {
    Vec<Item> found;
    collect(root_, 0, begin, end, found);
    return found;
  }
  Vec<Item> items() const { return slice(0, size()); }

  // Replaces an equal item, if there is one.
  void insert(const Item& item, Generation now) { root_ = insert(root_, item, now); }
  void erase(const Item& item, Generation now) { root_ = erase(root_, item, now); }

 private:
  struct Node {
    Item item;
    Generation generation;
    std::uint32_t height;
    std::uint32_t size = 1;
    Node* left = nullptr;
    Node* right = nullptr;
  };

  static std::uint32_t size_of(const Node* node) { return node != nullptr ? node->size : 0; }
  static Node* resized(Node* node) {
    node->size = size_of(node->left) + 1 + size_of(node->right);
    return node;
  }
  static Node* own(Node* node, Generation now) {
    if (node->generation == now) return node;
    Node* copy = make<Node>(*node);
    copy->generation = now;
    return copy;
  }

  static Node* insert(Node* node, const Item& item, Generation now) {
    if (node == nullptr) {
      return make<Node>(item, now, static_cast<std::uint32_t>(mix(mix(0, item.hash()), 0)));
    }
    node = own(node, now);
    const bool goes_left = item < node->item;
    if (!goes_left && !(node->item < item)) {
      node->item = item;
      return node;
    }
    Node*& side = goes_left ? node->left : node->right;
    Node* child = side = insert(side, item, now);
    if (child->height <= node->height) return resized(node);
    side = std::exchange(goes_left ? child->right : child->left, node);
    resized(node);
    return resized(child);
  }

  static Node* erase(Node* node, const Item& item, Generation now) {
    if (node == nullptr) return nullptr;
    const bool goes_left = item < node->item;
    if (!goes_left && !(node->item < item)) return join(node->left, node->right, now);
    node = own(node, now);
    Node*& side = goes_left ? node->left : node->right;
    side = erase(side, item, now);
    return resized(node);
  }

  static Node* join(Node* low, Node* high, Generation now) {
    if (low == nullptr || high == nullptr) return low != nullptr ? low : high;
    if (low->height > high->height) {
      low = own(low, now);
      low->right = join(low->right, high, now);
      return resized(low);
    }
    high = own(high, now);
    high->left = join(low, high->left, now);
    return resized(high);
  }

  static void collect(const Node* node, std::size_t offset, std::size_t begin, std::size_t end,
                      Vec<Item>& found) {
    if (node == nullptr) return;
    const std::size_t here = offset + size_of(node->left);
    if (begin < here) collect(node->left, offset, begin, end, found);
    if (begin <= here && here < end) found.push_back(node->item);
    if (here + 1 < end) collect(node->right, here + 1, begin, end, found);
  }

  Node* root_ = nullptr;
};

}  // namespace chrkanren
