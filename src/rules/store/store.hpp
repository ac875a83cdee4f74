// The paper's store: persistent, indexed, and changed in place while one branch owns it.
#pragma once

#include "rules/compile/plan.hpp"

namespace chrkanren {

class Queue;
struct LazyIndexes;

class Store {
 public:
  // Null if this branch has never had a constraint there.
  const PerConstraintStore* per_constraint(StoreNumber number) const {
    return contents().stores.find_among_few(number);
  }
  // False only if this branch has never stored some constraint of the set.
  bool may_have_all(Signature constraints) const {
    return (constraints & ~contents().ever_stored) == 0;
  }
  // False only if one of the per-constraint stores is empty.
  bool may_occupy(StoreSet stores) const { return contents().occupied.includes(stores); }

  bool is_alive(const Constraint& constraint) const { return !status_of(constraint).is_dead(); }
  // The constraint or its latest successor, if that is alive.
  Constraint* current(Constraint& constraint) const {
    if (is_alive(constraint)) return &constraint;
    const Constraint& original = constraint.original();
    Constraint* latest = original.refiled_later_ ? latest_of(original) : original.kin_;
    return latest != nullptr && is_alive(*latest) ? latest : nullptr;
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

  // Neither changes which constraints there are, or their order.
  void build_index(const Substitution& substitution, StoreNumber number, KeyNumber key);
  void sweep(KeyNumber key, Constraint& member, std::size_t length);

  History history_of(const Constraint& youngest) const { return status_of(youngest).history(); }
  void record(Constraint& youngest, History::Tuple tuple);

  // In the order of posting, from `first` on. An open one is not known to be ground.
  enum class Selection : std::uint8_t { all, not_hidden, open };
  Vec<Constraint*> constraints(Selection selection = Selection::all, Serial first = 0) const;
  bool holds_any(Selection selection = Selection::all) const;

  // The demons that are due. Asking for the queue makes one if there is none.
  bool has_queue() const { return contents().queue != nullptr; }
  Queue& queue();
  void drop_queue() { own().queue = nullptr; }

  // Null until there are some. They are this branch's to change if they are of its generation.
  const LazyIndexes* lazy_indexes() const { return contents().lazy_indexes; }
  LazyIndexes*& own_lazy_indexes() { return own().lazy_indexes; }
  Generation generation() const { return contents().generation(); }

  void prefetch() const { __builtin_prefetch(&contents()); }
  // After this, copies of the store are independent.
  void share() { link_ &= ~owned; }

 private:
  struct Succession {
    Hash hash;  // the identity
    Constraint* latest;
  };
  struct StoreList {
    StoreNumber number;
    const StoreList* next;
  };
  // Constraints from `first_young` on are this branch's alone, like young variables.
  struct Contents {
    StoreSet occupied;
    Trie<PerConstraintStore*> stores;
    Trie<Status> overrides;
    Queue* queue = nullptr;
    Serial next_serial = 0;
    Serial first_young = 0;
    Signature ever_stored = 0;
    HashTrie<Succession> successors;
    const StoreList* in_use = nullptr;
    LazyIndexes* lazy_indexes = nullptr;

    Generation generation() const { return Generation{first_young}; }
  };
  static constexpr Word owned = 1;
  static const Contents nothing;

  const Contents& contents() const { return *reinterpret_cast<const Contents*>(link_ & ~owned); }
  Contents& own() {
    if ((link_ & owned) == 0) take_copy();
    return *reinterpret_cast<Contents*>(link_ - owned);
  }
  void take_copy();
  PerConstraintStore& own_store(StoreNumber number);
  PerConstraintStore& copy_store(StoreNumber number);

  Status status_of(const Constraint& constraint) const {
    if (!constraint.overridden_) return constraint.status_;
    const Status status = contents().overrides.find(constraint.serial_);
    return status.is_initial() ? constraint.status_ : status;
  }
  void set_status(Constraint& constraint, Status status);
  Constraint* latest_of(const Constraint& original) const;
  void set_latest(Constraint& original, Constraint* latest);
  void unfile(Constraint& constraint);
  void index_eagerly(const Substitution& substitution, PerConstraintStore& stored,
                     const Plan& plan) const;
  Vec<Constraint*> members_of(const PerConstraintStore& stored) const;
  // Visits in no particular order, and returns true as soon as `stops` does.
  template <class Visitor>
  bool visit(Selection selection, Serial first, Visitor stops) const;

  Word link_ = reinterpret_cast<Word>(&nothing);
};

}  // namespace chrkanren
