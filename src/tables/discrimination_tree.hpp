// Finds, among rows of copies, those that may generalize a given row or unify with it.
#pragma once

#include "tables/hash_index.hpp"
#include "term/table.hpp"

namespace chrkanren {

// A row's path spells the constructors and atoms that it begins with, from left to right, with one
// letter for any hole.
class DiscriminationTree {
 public:
  enum class Sought : std::uint8_t { generalizations, unifiable };

  void add(Terms cells, Row row);
  Vec<Row> candidates(Terms cells, Sought sought) const;

 private:
  struct Node {
    std::size_t arity = 0;  // of the letter that leads here
    const Node* sibling = nullptr;
    const Node* first_child = nullptr;
    Vec<Row> rows{};  // whose paths end here
  };
  static Word edge(const Node* from, Word letter) {
    return mix(hash_of(Term::object(from)), letter) | 1U;
  }

  Node* root_ = make<Node>();
  Table<Word, Node*> edges_;
};

}  // namespace chrkanren
