// What a branch of a query has taken in from stores that are values.
#pragma once

#include "state/substitution.hpp"

namespace chrkanren {

// The variables of stores take the upper positions, so a query's tries can hold both kinds.
inline Stamp first_stored_stamp() { return stamp_of(Owner::stores, (Position{1} << 30U) + 1); }

// One entry for each store, newest first. A branch with no constraints yet adopts a store as it is,
// and reads its variables through its bindings. Any other store is copied in.
struct Heritage {
  using Serial = std::uint64_t;

  Tag tag = tag_of<Heritage>;
  const Bindings* bindings;  // of the adopted store, if there is one
  Serial first;              // of the store's constraints in the branch
  Serial end;
  const Heritage* earlier;

  bool includes(Serial constraint) const {
    const Heritage* each = this;
    while (each != nullptr && constraint < each->first) each = each->earlier;
    return each != nullptr && constraint < each->end;
  }
  // No constraint before this one is the query's own.
  Serial first_own() const {
    const Heritage* oldest = this;
    while (oldest->earlier != nullptr) oldest = oldest->earlier;
    return oldest->first == 0 ? oldest->end : 0;
  }
};

inline const Bindings* inherited_bindings(const Heritage* heritage) {
  return heritage != nullptr ? heritage->bindings : nullptr;
}

}  // namespace chrkanren
