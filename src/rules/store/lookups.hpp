// Finding stored constraints for the goals that read the store, rather than for rules.
#pragma once

#include "rules/store/argument_index.hpp"
#include "rules/store/mention_index.hpp"

namespace chrkanren {

// The indexes of a store that only these look-ups use. They are built when first needed.
struct LazyIndexes {
  Generation generation;
  MentionIndex mentions{};
  Vec<ArgumentIndex*> by_arguments{};
};

// The modes in which queries have looked up constraints, in any of the stores that descend from
// one. Threads share it. An index that a query builds dies with the query, so the stores keep
// these.
class Modes {
 public:
  struct Entry {
    Instantiation instantiation;
    const Entry* earlier;
  };
  const Entry* latest() const { return latest_; }
  void note(const Instantiation& instantiation);

 private:
  std::atomic<const Entry*> latest_ = nullptr;
};

// A look-up updates its index in its own branch, which may be about to fail. So the work that
// look-ups have done on an index is credit, which branches spend on updating it before they fork.
class Lookups {
 public:
  Lookups(Store& store, const Unifier& unifier, bool keeps_indexes)
      : store_(store), unifier_(unifier), keeps_indexes_(keeps_indexes) {}

  Modes* modes = nullptr;  // of the store that the query reads, if any

  const Substitution& substitution() const { return unifier_.substitution; }

  // What mentions an unbound variable. The suspensions are those on the variables of stored
  // constraints, on the variables given to `include_suspensions_of`, and on the variables that
  // those suspensions mention.
  MentionIndex::Mentions mentions_of(Term variable);
  void include_suspensions_of(Term variable);
  // Must come before those two, if the branch has changed.
  void update_mentions();

  // The stored constraints of a plan, oldest first, but for some that cannot unify with `pattern`.
  Vec<Constraint*> candidates(const Plan& plan, Terms pattern);

  // For a store that many queries will read: each of its indexes is brought up to date, or else
  // each query would do that for itself.
  void add_index(const Instantiation& instantiation) { own_index_for(instantiation); }
  void update_all();

  void prepare_to_fork() {
    if (has_credit_) [[unlikely]] {
      spend_credit();
    }
  }

 private:
  using Credit = std::ptrdiff_t;
  struct Demand {
    const Instantiation* instantiation;
    Credit credit = 0;
    std::size_t outdated = 0;  // the entries that look-ups have met in vain
  };

  LazyIndexes& own_indexes();
  const ArgumentIndex* index_for(const Instantiation& instantiation) const;
  ArgumentIndex& own_index_for(const Instantiation& instantiation);
  Demand* demand_for(const Instantiation& instantiation);
  void earn(Credit& credit, std::size_t work);
  void spend_credit();

  Store& store_;
  const Unifier& unifier_;
  bool keeps_indexes_;
  bool has_credit_ = false;
  Credit mention_credit_ = 0;
  Vec<Demand> demands_;
};

}  // namespace chrkanren
