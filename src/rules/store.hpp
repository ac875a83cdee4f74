// The paper's store: persistent, indexed, and changed in place while one branch owns it.
#pragma once

#include <bit>

#include "rules/history.hpp"
#include "rules/key.hpp"

namespace chrkanren {

struct Plan;

// Counts the constraints that a branch has filed.
using Serial = std::uint64_t;

// What can change about a constraint: it dies, or the history of which it is the youngest member
// grows. So history goes when that constraint does.
class Status {
 public:
  Status() = default;
  explicit Status(History history) : bits_(std::bit_cast<Word>(history)) {}
  static Status dead() { return std::bit_cast<Status>(dead_bits); }

  bool is_initial() const { return bits_ == 0; }
  bool is_dead() const { return bits_ == dead_bits; }
  History history() const { return std::bit_cast<History>(bits_); }

 private:
  static constexpr Word dead_bits = 2;
  Word bits_ = 0;
};

// A bucket: an immutable list, newest first, that may still hold dead constraints. The hash and the
// counts are those of the whole bucket, and are right only in its first cell.
struct Cell {
  Constraint* constraint;
  const Cell* next;
  Hash hash;
  std::uint32_t alive;
  std::uint32_t dead;
};

// Followed in memory by its arguments, then by its hash under each of its plan's keys.
class Constraint {
 public:
  const Plan& plan() const { return *plan_; }
  // The order of posting. It survives being filed again.
  Serial identity() const { return identity_; }
  // It was ground when posted, so it never wakes.
  bool is_fixed() const { return fixed_; }
  Terms arguments() const { return {trailing<const Term>(this), arity_}; }

 private:
  friend class Store;
  Hash* hashes() { return reinterpret_cast<Hash*>(trailing<Term>(this) + arity_); }

  Cell alone_;  // its bucket under the first key if it starts one, which saves a cache miss
  const Plan* plan_;
  Status status_;  // as its own branch left it
  Serial serial_ : 62;
  bool refiled_ : 1;     // some branch has given it a successor
  bool overridden_ : 1;  // some later branch has changed its status
  Serial identity_ : 47;
  bool fixed_ : 1;
  std::size_t arity_ : 16;
};

class Store {
 public:
  const Cell* bucket(const Key& key, Hash hash) const {
    const Index* index = contents().indexes.find(key.seed());
    return index != nullptr ? index->buckets.find(hash) : nullptr;
  }
  // False only if this branch has never stored some constraint of the set.
  bool may_have_all(Signature constraints) const {
    return (constraints & ~contents().ever_stored) == 0;
  }
  bool is_alive(const Constraint& constraint) const { return !status_of(constraint).is_dead(); }
  // The constraint or its latest successor, if that is alive.
  Constraint* current(Constraint& constraint) const {
    if (is_alive(constraint)) return &constraint;
    const Succession* found =
        constraint.refiled_ ? contents().successors.find(constraint.identity_) : nullptr;
    return found != nullptr ? found->latest : nullptr;
  }
  bool is_unused() const { return &contents() == &nothing; }
  Serial next_serial() const { return contents().next_serial; }
  // An empty store, whose constraints will all count as later than this one's.
  Store emptied() const;

  Constraint& insert(const Substitution& substitution, const Plan& plan, Terms arguments,
                     bool fixed);
  void remove(Constraint& constraint);
  // Replaces a constraint whose keys may have changed by its successor.
  Constraint& refile(const Substitution& substitution, Constraint& constraint);

  History history_of(const Constraint& youngest) const { return status_of(youngest).history(); }
  void record(Constraint& youngest, History::Tuple tuple);

  // In the order of posting.
  enum class Selection : std::uint8_t { all, not_hidden };
  Vec<Constraint*> constraints(Selection selection = Selection::all) const;

  void prefetch() const { __builtin_prefetch(&contents()); }
  // After this, copies of the store are independent.
  void share() { link_ &= ~owned; }

 private:
  // Each key has a trie of its own, so unrelated constraints do not make its paths longer.
  struct Index {
    Hash hash;
    Generation generation;
    HashTrie<const Cell> buckets;
    const Plan* plan;
  };
  struct Succession {
    Hash hash;  // the identity
    Constraint* latest;
  };
  // Constraints from `first_young` on are this branch's alone, like young variables.
  struct Contents {
    HashTrie<Index> indexes;
    Signature ever_stored = 0;
    HashTrie<Succession> successors;
    Trie<Status> overrides;
    Serial next_serial = 0;
    Serial first_young = 0;
    Generation generation() const { return Generation{first_young}; }
  };
  static constexpr Word owned = 1;
  static const Contents nothing;

  const Contents& contents() const { return *reinterpret_cast<const Contents*>(link_ & ~owned); }
  Contents& own();
  Status status_of(const Constraint& constraint) const {
    if (!constraint.overridden_) return constraint.status_;
    const Status status = contents().overrides.find(constraint.serial_);
    return status.is_initial() ? constraint.status_ : status;
  }
  void unfile(Constraint& constraint);
  void set_successor(const Constraint& constraint, Constraint* latest);
  void set_status(Constraint& constraint, Status status);
  template <class Change>
  void update_bucket(const Plan& plan, const Key& key, Hash hash, Change change);
  const Cell* after_a_death(const Cell& bucket) const;

  Word link_ = reinterpret_cast<Word>(&nothing);
};

}  // namespace chrkanren
