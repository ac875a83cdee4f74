// The stored constraints of one kind, and their indexes.
#pragma once

#include "rules/store/index.hpp"
#include "rules/store/store_trail.hpp"

namespace chrkanren {

// A few constraints are quicker to try in turn than to hash, so only a store that has become large
// has indexes. Each index holds every living constraint that has a hash under its key.
//
// The methods that take a trail record their changes to indexes on it, unless it is null.
class PerConstraintStore {
 public:
  explicit PerConstraintStore(Generation now) : made_in_(now) {}
  // A copy that the generation `now` may change.
  PerConstraintStore(const PerConstraintStore& shared, Generation now);

  Generation made_in() const { return made_in_; }
  // The last generation that the store has made it ready for.
  Generation ready_for{};

  const Bucket& all() const { return all_; }
  bool has_had_open() const { return has_had_open_; }
  bool is_small() const { return !is_large() && all_.alive <= few; }
  bool is_large() const { return key_count_ > 0; }
  // Null if there is none yet. The store must be large.
  const Index* index(KeyNumber key) const {
    CHRKANREN_ASSERT(key < key_count_);
    return slots_[key].is_built() ? &slots_[key].index : nullptr;
  }

  bool has_outgrown_scanning() const { return all_.alive > few && !is_large(); }
  void become_large(std::size_t key_count);
  // `members` are those alive, oldest first.
  void build_index(const Substitution& substitution, KeyNumber key,
                   std::span<Constraint* const> members);

  [[gnu::always_inline]] void add(const Substitution& substitution, Constraint& constraint,
                                  StoreTrail* trail) {
    all_.add(constraint);
    if (!has_had_open_ && constraint.is_open()) has_had_open_ = true;
    if (is_large()) add_to_indexes(substitution, constraint, trail);
  }
  [[gnu::always_inline]] void note_death(Constraint& constraint, const Statuses& statuses,
                                         StoreTrail* trail) {
    all_.note_death(constraint, statuses);
    if (is_large()) note_death_in_indexes(constraint, statuses, trail);
  }
  // Drops the dead among the first `length` members of the bucket that `member` is in.
  void sweep(KeyNumber key, Constraint& member, std::size_t length, const Statuses& statuses,
             StoreTrail* trail);

  StoreTrail::Members members(StoreNumber number) const {
    return {number, index_count_, is_large(), all_};
  }
  // The indexes that have been built since are dropped.
  void restore(const StoreTrail::Members& before);
  void restore(const StoreTrail::IndexEntry& before);

 private:
  static constexpr std::uint32_t few = 8;

  struct Slot {
    Index index;
    std::uint32_t rank = 0;  // in the order of building, from 1

    bool is_built() const { return rank > 0; }
  };

  template <class Change>
  void update(KeyNumber key, Hash hash, const Plan& plan, StoreTrail* trail, Change change);
  void file(const Substitution& substitution, KeyNumber key, Constraint& constraint,
            StoreTrail* trail);
  void add_to_indexes(const Substitution& substitution, Constraint& constraint, StoreTrail* trail);
  void note_death_in_indexes(Constraint& constraint, const Statuses& statuses, StoreTrail* trail);

  Generation made_in_;
  Bucket all_;
  Slot* slots_ = nullptr;  // by key
  KeyNumber key_count_ = 0;
  std::uint32_t index_count_ : 31 = 0;
  bool has_had_open_ : 1 = false;
};

}  // namespace chrkanren
