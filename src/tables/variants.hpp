// Sets of copies, in which those that are alike count once.
#pragma once

#include "tables/hash_index.hpp"
#include "term/traversal.hpp"

namespace chrkanren {

// Hashes the whole of a copy. It remembers some parts of large ones, so a term that shares most of
// an earlier one costs only its new part.
class CopyHasher {
 public:
  Hash hash(Term copy);
  Hash hash_row(Terms key);

 private:
  Table<Term, Hash> landmarks_;
};

bool are_alike(Term a, Term b);

// Rows of copies, in the order of their arrival. Only the first cells of a row are its key.
class Variants {
 public:
  Variants(std::size_t key_width, std::size_t width) : key_width_(key_width), width_(width) {}

  std::size_t size() const { return size_; }
  std::size_t width() const { return width_; }
  Terms key_of(Terms row) const { return row.first(key_width_); }
  std::span<Term> operator[](Row row) {
    const std::size_t number = number_of(row);
    return {pages_[number / rows_in_a_page].data() + number % rows_in_a_page * width_, width_};
  }

  // The latest row with this key. If it is none, the caller must add one and set it.
  Row& find(Hash hash, Terms key);
  void prefetch(Hash hash) const { index_.prefetch(hash); }
  // Some time after that, the row that `find` will compare.
  void prefetch_row(Hash hash) {
    const Row row = index_.find(hash, [](Row) { return true; });
    if (row != Row::none) __builtin_prefetch((*this)[row].data());
  }
  Row add(Terms row);
  // No row will be sought or added again.
  void close() { index_.clear(); }

 private:
  // Large tables grow without being copied.
  static constexpr std::size_t rows_in_a_page = 4096;

  std::size_t key_width_;
  std::size_t width_;
  std::size_t size_ = 0;
  Vec<Vec<Term>> pages_;
  HashIndex index_;
};

}  // namespace chrkanren
