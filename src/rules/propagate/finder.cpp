#include "rules/propagate/finder.hpp"

namespace chrkanren {
namespace {

// Null if the head has no index by structure, or that has not been built yet.
const Index* structure_index_of(const PerConstraintStore& stored, const Address& address) {
  return address.structure_key != no_key && stored.is_large() ? stored.index(address.structure_key)
                                                              : nullptr;
}

}  // namespace

[[gnu::always_inline]] inline Hash Finder::hash_of_known(const Stage& stage) const {
  Hash hash = Key::seed;
  for (const Operand& part : stage.key_parts) {
    hash =
        hash_term(evaluator_.unifier.substitution, hash, part.value(evaluator_.registers.data()));
  }
  return hash;
}

Bucket Finder::look_up(const PerConstraintStore& stored, const Address& address,
                       const Stage& stage) {
  if (const Index* by_structure = structure_index_of(stored, address)) [[unlikely]] {
    return by_structure->find(mix(hash_of_known(stage), stage.shapes));
  }
  if (address.key == no_key) return stored.all();
  const Index* index = stored.index(address.key);
  if (index == nullptr) [[unlikely]] {
    index = build_unusual_index(address);
    if (index == nullptr) return stored.all();
  }
  return index->find(hash_of_known(stage));
}

// An index for an unusual order of a join is built only once joins have done about as much work as
// building it takes. Until then this gives null.
[[gnu::noinline]] const Index* Finder::build_unusual_index(const Address& address) {
  const StoreNumber number = address.store_number;
  if (tries_ - tries_at_last_index_ < store_.per_constraint(number)->all().alive / 2) {
    return nullptr;
  }
  tries_at_last_index_ = tries_;
  store_.build_index(evaluator_.unifier.substitution, number, address.key);
  return store_.per_constraint(number)->index(address.key);
}

// An index by structure costs more to maintain than one by key, so it is built only after many
// fruitless scans.
void Finder::count_misfits(const Address& address) {
  const PerConstraintStore& stored = *store_.per_constraint(address.store_number);
  if (address.structure_key == no_key || !stored.is_large() ||
      structure_index_of(stored, address) != nullptr) {
    return;
  }
  misfits_ += many_misfits;
  if (misfits_ < std::size_t{4} * stored.all().alive) return;
  misfits_ = 0;
  store_.build_index(evaluator_.unifier.substitution, address.store_number, address.structure_key);
}

void Finder::sweep(const Address& address, Constraint& member, std::size_t length) {
  const bool is_by_structure =
      structure_index_of(*store_.per_constraint(address.store_number), address) != nullptr;
  store_.sweep(is_by_structure ? address.structure_key : address.key, member, length);
}

Cursor Finder::most_selective(const PlannedOccurrence& planned, const Stage& stage, Bucket usual) {
  const Stage* best = stage.next.front();
  Bucket fewest = usual;
  std::uint32_t to_beat = usual.alive / 2;
  for (const Stage* other : std::span(stage.next).subspan(1)) {
    const Bucket bucket = look_up(planned, *other);
    // Unless this head narrows the usual one, that would be scanned whole for each of its
    // candidates.
    const bool is_harmless = other->narrows || bucket.alive <= 1;
    if (!is_harmless || bucket.alive >= to_beat) continue;
    best = other;
    fewest = bucket;
    to_beat = bucket.alive;
  }
  if (fewest.alive < worth_ordering || best->range == nullptr || !may_narrow_) {
    return {best, fewest.chain};
  }
  return {best, ranges_.narrowed(planned, *best, fewest, hash_of_known(*best), tries_)};
}

}  // namespace chrkanren
