// The stored constraints of one kind.
#pragma once

#include <optional>

#include "rules/compile/key.hpp"
#include "rules/store/index.hpp"

namespace chrkanren {

// A key's place among those of its plan.
using KeyNumber = std::uint32_t;
inline constexpr KeyNumber no_key = ~KeyNumber{0};

// A few constraints are quicker to try in turn than to hash, so indexes come as they are needed.
class PerConstraintStore {
 public:
  explicit PerConstraintStore(Generation now) : generation_(now) {}
  // A copy that the generation `now` may change.
  PerConstraintStore(const PerConstraintStore& shared, Generation now);

  Generation generation() const { return generation_; }
  const Bucket& all() const { return all_; }
  bool has_had_open() const { return has_had_open_; }
  bool is_large() const { return key_count_ > 0; }
  // Null if there is none yet. The per-constraint store must be large.
  const Index* index(KeyNumber key) const { return indexes_[key] ? &*indexes_[key] : nullptr; }

  bool has_outgrown_scanning() const { return all_.alive > few && !is_large(); }
  void become_large(std::size_t key_count);

  void add(const Substitution& substitution, Constraint& constraint) {
    all_.add(constraint);
    has_had_open_ = has_had_open_ || constraint.is_open();
    if (is_large()) add_to_indexes(substitution, constraint);
  }

  template <class IsAlive>
  void note_death(Constraint& constraint, IsAlive is_alive) {
    all_.note_death(is_alive);
    for (KeyNumber key = 0; key < key_count_; ++key) {
      update(key, constraint, [&](Bucket& bucket) { bucket.note_death(is_alive); });
    }
  }

  // Drops the dead among the first `length` members of the bucket that `member` is in.
  template <class IsAlive>
  void sweep(KeyNumber key, Constraint& member, std::size_t length, IsAlive is_alive) {
    if (key >= key_count_ || index(key) == nullptr) return all_.sweep(is_alive, length);
    update(key, member, [&](Bucket& bucket) { bucket.sweep(is_alive, length); });
  }

  // `members` are those alive, oldest first.
  void build_index(const Substitution& substitution, KeyNumber key,
                   std::span<Constraint* const> members);

 private:
  static constexpr std::uint32_t few = 8;

  template <class Change>
  void update(KeyNumber key, Constraint& constraint, Change change) {
    const Hash hash = constraint.hashes()[key];
    if (indexes_[key] && hash != Key::unfiled) indexes_[key]->update(hash, generation_, change);
  }
  void file(const Substitution& substitution, KeyNumber key, Constraint& constraint);
  void add_to_indexes(const Substitution& substitution, Constraint& constraint);

  Generation generation_;
  Bucket all_;
  std::optional<Index>* indexes_ = nullptr;
  KeyNumber key_count_ = 0;
  bool has_had_open_ = false;
};

}  // namespace chrkanren
