// Which parts of a row a call knows.
#pragma once

#include "state/unifier.hpp"
#include "tables/hash_index.hpp"

namespace chrkanren {

// A set of the parts of a row. Its cells are numbered first, and then, breadth first, the children
// of the parts that are opened. Later parts are in no set.
using Parts = std::uint64_t;
inline constexpr std::size_t most_parts = 64;
inline Parts only_part(std::size_t number) { return number < most_parts ? Parts{1} << number : 0; }

// False if a rule on `==` might equate the term with one that is written otherwise.
inline bool is_structural(const Extensions& extensions, Term ground) {
  if (!extensions.any() || (ground.is_unique() && !extensions.reach_plain_data())) return true;
  return !extensions.cover_part(Substitution(), ground);
}

struct Outline {
  Parts known = 0;   // in full
  Parts opened = 0;  // only by their constructors

  // What can be seen near the top of those `columns` of a call.
  static Outline of(const Unifier& unifier, Terms arguments, Parts columns);
  // The same for a call with this outline and for each row that unifies with it.
  Hash hash(const Substitution& substitution, Terms cells) const;
  // Likewise for ground cells, if nothing is opened.
  Hash hash_flat(Terms cells) const {
    RowHash hash;
    for (Parts rest = known; rest != 0; rest &= rest - 1) {
      hash.add_cell(cells[static_cast<std::size_t>(std::countr_zero(rest))]);
    }
    return hash.value();
  }

  friend bool operator==(Outline, Outline) = default;
};

}  // namespace chrkanren
