// The paper's store: persistent, indexed, and changed in place while one branch owns it.
#pragma once

#include "rules/store/conflict_set.hpp"
#include "rules/store/ordered_index.hpp"

namespace chrkanren {

struct LazyIndexes;

// The parts of a store that most programs lack. They share one word, so forks and choices do not
// pay for each. A generation changes only its own copy.
struct Annex {
  Generation generation{};
  LazyIndexes* lazy_indexes = nullptr;
  ConflictSet conflict_set;
  Vec<OrderedIndex> ordered_indexes;
};

// A store that is not in use.
class StoreVersion {
 public:
  // After this, copies are independent.
  void share() { link_ &= ~owned; }
  bool is_owned() const { return (link_ & owned) != 0; }
  // Undoes `share`, for a version that was owned and whose copies will never be used.
  void take_back() { link_ |= owned; }

 private:
  friend class Store;

  struct StoreList {
    StoreNumber number;
    const StoreList* next;
  };
  struct Contents {
    StoreSet occupied;
    // A new generation begins at each fork and each choice. The branch owns what has been made
    // since `first_own`.
    Generation generation{};
    Generation first_own{};
    Statuses statuses;
    Signature ever_stored = 0;
    Queue* queue = nullptr;
    Annex* annex = nullptr;
    const StoreList* in_use = nullptr;
    // The per-constraint stores, by number.
    Trie<PerConstraintStore*> later_stores;
    std::array<PerConstraintStore*, 14> first_stores{};

    PerConstraintStore* find(StoreNumber number) const {
      if (number < first_stores.size()) [[likely]] {
        return first_stores[number];
      }
      return later_stores.find(number - first_stores.size());
    }
  };
  static constexpr Word owned = 1;
  static const Contents nothing;

  Word link_ = reinterpret_cast<Word>(&nothing);
};

class Store : public StoreVersion {
 public:
  Store() = default;
  explicit Store(StoreVersion version) : StoreVersion(version) {}
  StoreVersion version() const { return *this; }
  void load(StoreVersion version) { link_ = version.link_; }

  // Null if this branch has never had a constraint there.
  const PerConstraintStore* per_constraint(StoreNumber number) const {
    return contents().find(number);
  }
  // False only if this branch has never stored some constraint of the set.
  bool may_have_all(Signature constraints) const {
    return (constraints & ~contents().ever_stored) == 0;
  }
  // False only if one of the per-constraint stores is empty.
  bool may_occupy(StoreSet stores) const { return contents().occupied.includes(stores); }

  bool is_alive(const Constraint& constraint) const { return statuses().is_alive(constraint); }
  // The constraint or its latest successor, if that is alive.
  Constraint* current(Constraint& constraint) const {
    const Status status = statuses().of(constraint);
    if (!status.is_dead()) return &constraint;
    return (constraint.is_successor() ? statuses().of(constraint.original()) : status).successor();
  }
  bool is_unused() const { return &contents() == &nothing; }
  Serial next_serial() const { return statuses().next_serial(); }
  // An empty store, whose constraints will all count as later than this one's.
  StoreVersion emptied() const;

  Constraint& insert(const Substitution& substitution, const Plan& plan, Terms arguments,
                     bool is_fixed);
  // One that has an identity and a history, but that nothing can find or wake.
  Constraint& detached(const Plan& plan, Terms arguments);
  void remove(Constraint& constraint);
  // Replaces a constraint whose keys may have changed by its successor.
  Constraint& refile(const Substitution& substitution, Constraint& constraint);

  // Neither changes which constraints there are, or their order.
  void build_index(const Substitution& substitution, StoreNumber number, KeyNumber key);
  void sweep(KeyNumber key, Constraint& member, std::size_t length);

  History history_of(const Constraint& youngest) const { return statuses().of(youngest).history(); }
  void record(Constraint& youngest, History::Tuple tuple);

  // In the order of posting, from `first` on. An open one is not known to be ground.
  enum class Selection : std::uint8_t { all, not_hidden, open };
  Vec<Constraint*> constraints(Selection selection = Selection::all, Serial first = 0) const;
  bool holds_any(Selection selection = Selection::all) const;

  // For stores that are values. A successor is empty, and to it all of this one's constraints are
  // dead, though variables may still list them as watchers.
  StoreVersion successor() const;
  // Makes the constraints from `first` on fit for other threads, and begins a new legacy.
  void seal(const Substitution& substitution, Serial first);
  // The constraints that it had when it was last sealed, and has no longer, oldest first.
  Vec<Constraint*> removed_since_sealing() const;
  // About how many constraints it has.
  std::size_t size() const;

  // The demons that are due. Asking for the queue makes one if there is none.
  bool has_queue() const { return contents().queue != nullptr; }
  Queue& queue();
  void drop_queue() { own().queue = nullptr; }

  // Null until there are some. They are this branch's to change if they are of its generation.
  const LazyIndexes* lazy_indexes() const {
    return annex() != nullptr ? annex()->lazy_indexes : nullptr;
  }
  LazyIndexes*& own_lazy_indexes() { return own_annex().lazy_indexes; }
  ConflictSet& own_conflict_set() { return own_annex().conflict_set; }
  // The index that serves as `blank` would. The first gives null if there is none yet.
  const OrderedIndex* ordered_index(const OrderedIndex& blank) const;
  OrderedIndex& updated_index(const Substitution& substitution, const OrderedIndex& blank);
  // Tells the conflict set of a constraint now, and again when it is removed.
  void note_change(Constraint& constraint);
  Generation generation() const { return contents().generation; }

  // For a depth-first search. The trail, unless it is null, is told of every change.
  void set_trail(StoreTrail* trail) { trail_ = trail; }
  // With this, `undo_to` can make the store what it is now.
  StoreTrail::Checkpoint checkpoint(const StoreTrail& trail) {
    Contents& mine = own();
    mine.generation = after(mine.generation);
    mine.statuses.begin_choice();
    return {trail.length(), mine.statuses.next_serial(), mine.ever_stored, mine.queue, mine.annex};
  }
  void undo_to(StoreTrail& trail, const StoreTrail::Checkpoint& checkpoint) {
    Contents& mine = own();
    if (trail.length() > checkpoint.length) undo_changes(mine, trail, checkpoint.length);
    mine.generation = after(mine.generation);
    mine.statuses.forget_from(checkpoint.next_serial);
    mine.ever_stored = checkpoint.ever_stored;
    mine.queue = checkpoint.queue;
    mine.annex = checkpoint.annex;
  }

 private:
  const Contents& contents() const { return *reinterpret_cast<const Contents*>(link_ & ~owned); }
  const Statuses& statuses() const { return contents().statuses; }
  Contents& own() {
    if (!is_owned()) [[unlikely]] {
      take_copy();
    }
    return *reinterpret_cast<Contents*>(link_ - owned);
  }
  void take_copy();
  const Annex* annex() const { return contents().annex; }
  Annex& own_annex();
  void note_removal(Contents& mine, Constraint& constraint);
  PerConstraintStore& own_store(Contents& mine, StoreNumber number);
  PerConstraintStore& make_ready(Contents& mine, StoreNumber number);

  Constraint& add(const Substitution& substitution, const Plan& plan, Terms arguments,
                  bool is_fixed, Constraint* original);
  void unfile(Contents& mine, Constraint& constraint);
  void set_status(Contents& mine, Constraint& constraint, Status status);
  void index_eagerly(const Substitution& substitution, PerConstraintStore& stored,
                     const Plan& plan) const;
  Vec<Constraint*> members_of(const PerConstraintStore& stored) const;
  // Visits in no particular order, and returns true as soon as `stops` does.
  template <class Visitor>
  bool visit(Selection selection, Serial first, Visitor stops) const;

  void undo_changes(Contents& mine, StoreTrail& trail, StoreTrail::Length length);
  void restore(Contents& mine, const StoreTrail::Members& before);
  void restore(Contents& mine, const StoreTrail::IndexEntry& before);
  void restore(Contents& mine, const StoreTrail::StatusEntry& before);

  StoreTrail* trail_ = nullptr;
};

}  // namespace chrkanren
