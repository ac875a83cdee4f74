#include "rules/store/per_constraint_store.hpp"

namespace chrkanren {
namespace {

[[gnu::always_inline]] inline Hash filed_hash(Constraint& constraint, KeyNumber key) {
  return constraint.is_atomic() ? constraint.plan().keys[key]->hash_atomic(constraint.arguments())
                                : constraint.hash(key);
}

}  // namespace

PerConstraintStore::PerConstraintStore(const PerConstraintStore& shared, Generation now)
    : made_in_(now),
      all_(shared.all_),
      index_count_(shared.index_count_),
      has_had_open_(shared.has_had_open_) {
  if (!shared.is_large()) return;
  become_large(shared.key_count_);
  for (KeyNumber key = 0; key < key_count_; ++key) {
    slots_[key] = shared.slots_[key];
    slots_[key].index.share();
  }
}

void PerConstraintStore::become_large(std::size_t key_count) {
  slots_ = reinterpret_cast<Slot*>(Heap::allocate(key_count * sizeof(Slot)));
  std::uninitialized_default_construct_n(slots_, key_count);
  key_count_ = static_cast<KeyNumber>(key_count);
}

template <class Change>
[[gnu::always_inline]] inline void PerConstraintStore::update(KeyNumber key, Hash hash,
                                                              const Plan& plan, StoreTrail* trail,
                                                              Change change) {
  if (hash == Key::unfiled) return;
  Index& index = slots_[key].index;
  if (trail != nullptr) [[unlikely]] {
    trail->push(StoreTrail::IndexEntry{plan.store_number, key, hash, index.find(hash)});
  }
  index.update(hash, made_in_, change);
}

[[gnu::always_inline]] inline void PerConstraintStore::file(const Substitution& substitution,
                                                            KeyNumber key, Constraint& constraint,
                                                            StoreTrail* trail) {
  if (!constraint.is_atomic()) {
    constraint.hash(key) = constraint.plan().keys[key]->hash(substitution, constraint.arguments());
  }
  update(key, filed_hash(constraint, key), constraint.plan(), trail,
         [&constraint](Bucket& bucket) { bucket.add(constraint); });
}

void PerConstraintStore::build_index(const Substitution& substitution, KeyNumber key,
                                     std::span<Constraint* const> members) {
  CHRKANREN_ASSERT(index(key) == nullptr && members.size() == all_.alive);
  slots_[key].rank = ++index_count_;
  for (Constraint* member : members) file(substitution, key, *member, nullptr);
}

[[gnu::noinline]] void PerConstraintStore::add_to_indexes(const Substitution& substitution,
                                                          Constraint& constraint,
                                                          StoreTrail* trail) {
  for (KeyNumber key = 0; key < key_count_; ++key) {
    if (slots_[key].is_built()) file(substitution, key, constraint, trail);
  }
}

[[gnu::noinline]] void PerConstraintStore::note_death_in_indexes(Constraint& constraint,
                                                                 const Statuses& statuses,
                                                                 StoreTrail* trail) {
  for (KeyNumber key = 0; key < key_count_; ++key) {
    if (!slots_[key].is_built()) continue;
    update(key, filed_hash(constraint, key), constraint.plan(), trail,
           [&constraint, &statuses](Bucket& bucket) { bucket.note_death(constraint, statuses); });
  }
}

void PerConstraintStore::sweep(KeyNumber key, Constraint& member, std::size_t length,
                               const Statuses& statuses, StoreTrail* trail) {
  if (key >= key_count_ || index(key) == nullptr) return all_.sweep(statuses, length);
  update(key, filed_hash(member, key), member.plan(), trail,
         [&](Bucket& bucket) { bucket.sweep(statuses, length); });
}

void PerConstraintStore::restore(const StoreTrail::Members& before) {
  all_ = before.all;
  if (!before.is_large) key_count_ = 0;
  if (index_count_ == before.index_count) return;
  index_count_ = before.index_count;
  for (Slot& slot : std::span(slots_, key_count_)) {
    if (slot.rank > index_count_) slot = {};
  }
}

void PerConstraintStore::restore(const StoreTrail::IndexEntry& before) {
  CHRKANREN_ASSERT(index(before.key) != nullptr);
  slots_[before.key].index.update(before.hash, made_in_,
                                  [&before](Bucket& bucket) { bucket = before.bucket; });
}

}  // namespace chrkanren
