// Sets of copies, in which those that are alike count once.
#pragma once

#include "tables/hash_index.hpp"
#include "term/traversal.hpp"

namespace chrkanren {

// Hashes the whole of a copy. It remembers some parts of large ones, so a term that shares most of
// an earlier one costs only its new part.
class CopyHasher {
 public:
  Hash hash(Term copy) { return copy.is_unique() ? mix(0, copy.identity()) : hash_slowly(copy); }

 private:
  Hash hash_slowly(Term copy);

  Table<Term, Hash> landmarks_;
};

bool are_alike(Term a, Term b);

// Rows of copies, in the order of their arrival. Only the first cells of a row are its key.
class Variants {
 public:
  Variants(std::size_t key_width, std::size_t width) : key_width_(key_width), width_(width) {}

  std::size_t size() const { return size_; }
  std::span<Term> operator[](Row row) { return {cells_.data() + number_of(row) * width_, width_}; }

  // The latest row with this key. If it is none, the caller must add one and set it.
  Row& find(CopyHasher& hasher, Terms key);
  Row add(Terms row);

 private:
  std::size_t key_width_;
  std::size_t width_;
  std::size_t size_ = 0;
  Vec<Term> cells_;
  HashIndex index_;
};

}  // namespace chrkanren
