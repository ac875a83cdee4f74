// Finds, among some rows of copies that have holes, one of which a given row is an instance.
#pragma once

#include "tables/variants.hpp"

namespace chrkanren {

// A discrimination tree: a row's path spells the constructors and atoms that it begins with, from
// left to right, with one letter for any hole.
class Generalizations {
 public:
  void add(Terms row);
  bool cover(Terms row) const;

 private:
  enum class Node : std::uint32_t { root };
  static Word edge(Node from, Word letter) {
    return mix(mix(0, static_cast<Word>(from)), letter) | 1U;
  }

  Table<Word, Node> edges_;
  Vec<Term> rows_{Term::nil()};  // at each node, the list of those whose path ends there
};

}  // namespace chrkanren
