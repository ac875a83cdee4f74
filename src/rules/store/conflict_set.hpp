// What one branch knows about the rules that wait their turn: their matches, the tuples of their
// aggregates, and the order in which the matches are due. The manual calls that order the agenda.
#pragma once

#include "rules/store/constraint.hpp"
#include "rules/store/treap.hpp"

namespace chrkanren {

// The number of a rule or of an aggregate, and the original constraint for each of its heads.
struct Tuple {
  std::size_t number;
  Vec<Constraint*> members;

  Hash hash() const;
  // By number, and then by the ages of the members.
  friend std::strong_ordering operator<=>(const Tuple& a, const Tuple& b);
};

// A tuple that an aggregate has matched, and what it adds.
struct Support {
  const Tuple* tuple;
  Term value{};

  Hash hash() const { return tuple->hash(); }
  bool operator<(const Support& other) const { return *tuple < *other.tuple; }
};

// An aggregate of one match. A `none-of` keeps only one of its supports.
struct Tally {
  Treap<Support> supports;
  bool is_stale = true;  // so its supports must be sought
  // A sum is kept exact, so that taking a term back leaves no trace.
  Term sum = Term::fixnum(0);
  std::ptrdiff_t inexact_terms = 0;
  std::ptrdiff_t unbound_terms = 0;
};

// A tuple for the outer heads of a rule.
struct Match {
  const Tuple* tuple;
  const PlannedWaiting* planned;
  Generation generation;
  Vec<Tally> tallies;
  Vec<Term> values{};        // of the rule's variables
  Term priority{};           // while it is due
  Term fired_with{};         // the list of its results, from a firing until one of them changes
  bool is_confirmed = true;  // false from when a member wakes until it has matched again
  bool is_touched = false;
};

// It may be copied, since its methods change only what belongs to the generation that they are
// given.
class ConflictSet {
 public:
  // A match in which a constraint takes part: through a support, or else as an outer head.
  struct Part {
    Serial identity;
    const Tuple* match;
    const Tuple* support;

    Hash hash() const;
    bool operator<(const Part& other) const;
  };
  // A constraint that has been posted, woken or removed.
  struct Change {
    Constraint* constraint;
    const Change* earlier;
  };

  // Whether a continuation is waiting to take the next turn.
  bool is_cycling = false;

  void note(Constraint& changed) { changes_ = make<Change>(&changed.original(), changes_); }
  bool has_work() const { return changes_ != nullptr || !due_.empty(); }
  // Each once, oldest first.
  Vec<Constraint*> take_changes();

  const Match* find(const Tuple& tuple) const;
  Match& own(const Match& match, Generation now);
  Match& add(const Tuple& tuple, const PlannedWaiting& planned, Generation now);
  void remove(Match& match);
  Vec<Part> parts_of(Serial identity) const;

  // These take a match that the branch owns.
  void add_support(Match& match, Support support);
  void remove_support(Match& match, const Tuple& tuple);
  void make_stale(Match& match);
  // No priority means that it is not due.
  void set_priority(Match& match, Term priority);

  const Match* first_due() const { return due_.empty() ? nullptr : find(*due_.first()->tuple); }

 private:
  struct Entry {
    const Tuple* tuple;
    Match* match = nullptr;

    Hash hash() const { return tuple->hash(); }
    bool operator<(const Entry& other) const { return *tuple < *other.tuple; }
  };
  struct Turn {
    Term priority;
    const Tuple* tuple;

    Hash hash() const { return tuple->hash(); }
    bool operator<(const Turn& other) const;
  };

  const Change* changes_ = nullptr;
  Treap<Entry> matches_;
  Treap<Part> parts_;
  Treap<Turn> due_;
};

}  // namespace chrkanren
