// Sets of copies, in which variants count once. Copies of variants are alike: they have the same
// structure, with holes of the same numbers.
#pragma once

#include "tables/hash_index.hpp"

namespace chrkanren {

bool have_same_parts(Term a, Term b);
inline bool are_alike(Term a, Term b) { return a == b || have_same_parts(a, b); }
inline bool are_alike(Terms cells, const Term* others) {
  return std::ranges::all_of(cells, [&](Term cell) { return are_alike(cell, *others++); });
}

// Rows of copies, in the order of their arrival.
class Variants {
 public:
  explicit Variants(std::size_t width) : width_(static_cast<std::uint32_t>(width)) {}

  std::size_t size() const { return size_; }
  std::span<Term> operator[](Row row) {
    const std::size_t number = number_of(row);
    return {pages_[number / rows_in_a_page].data() + number % rows_in_a_page * width_, width_};
  }

  // The row with this hash of whose cells `is_wanted` is true, or none.
  template <class Predicate>
  Row find(Hash hash, Predicate is_wanted) {
    if (hash == first_hash_ && size_ > 0 && is_wanted(pages_.front().data())) return Row{0};
    return index_.find(hash, [&](Row row) { return is_wanted((*this)[row].data()); });
  }
  Row add(Hash hash, Terms cells);
  // No row will be sought or added again.
  void close() { index_ = {}; }

 private:
  // Large tables grow without being copied.
  static constexpr std::size_t rows_in_a_page = 4096;

  std::uint32_t width_;
  std::uint32_t size_ = 0;
  Vec<Vec<Term>> pages_;
  // Many tables have one row, so the index holds only the others.
  Hash first_hash_ = 0;
  HashIndex index_;
};

}  // namespace chrkanren
