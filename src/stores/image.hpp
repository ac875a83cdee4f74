// A state that has outlived its query.
#pragma once

#include "machine/branch.hpp"

namespace chrkanren {

// It never changes, and queries in any thread may start from it, as the branches of a fork do.
struct Image {
  Bindings bindings;
  StoreVersion store;
  const Program* program;  // whose plans its constraints have
  Modes* modes;
  const Modes::Entry* indexed_modes;
  // The count of all constraints and variables ever made, at which it is worth rebuilding.
  std::uint64_t worn_out_at;

  static const Image& empty(const Program& program);
  // Of a branch that began with this image, and has an answer.
  const Image& followed_by(Branch& branch) const;
  // An image of the same store that suits the query's rules, and has shed what its past has left in
  // it.
  const Image& fit_for(Query& query) const;

  State state() const { return {Substitution(bindings), Store(store)}; }
};

}  // namespace chrkanren
