#include "rules/store/per_constraint_store.hpp"

#include "rules/compile/plan.hpp"

namespace chrkanren {

PerConstraintStore::PerConstraintStore(const PerConstraintStore& shared, Generation now)
    : generation_(now), all_(shared.all_), has_had_open_(shared.has_had_open_) {
  if (!shared.is_large()) return;
  become_large(shared.key_count_);
  for (KeyNumber key = 0; key < key_count_; ++key) {
    if (const Index* index = shared.index(key)) indexes_[key].emplace(*index).share();
  }
}

void PerConstraintStore::become_large(std::size_t key_count) {
  indexes_ = reinterpret_cast<std::optional<Index>*>(Heap::allocate(key_count * sizeof(*indexes_)));
  std::uninitialized_default_construct_n(indexes_, key_count);
  key_count_ = static_cast<KeyNumber>(key_count);
}

void PerConstraintStore::build_index(const Substitution& substitution, KeyNumber key,
                                     std::span<Constraint* const> members) {
  indexes_[key].emplace();
  for (Constraint* member : members) file(substitution, key, *member);
}

void PerConstraintStore::add_to_indexes(const Substitution& substitution, Constraint& constraint) {
  for (KeyNumber key = 0; key < key_count_; ++key) {
    if (indexes_[key]) file(substitution, key, constraint);
  }
}

[[gnu::always_inline]] inline void PerConstraintStore::file(const Substitution& substitution,
                                                            KeyNumber key, Constraint& constraint) {
  constraint.hashes()[key] =
      constraint.plan().keys[key]->hash(substitution, constraint.arguments());
  update(key, constraint, [&](Bucket& bucket) { bucket.add(constraint); });
}

}  // namespace chrkanren
