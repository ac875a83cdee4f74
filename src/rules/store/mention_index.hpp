// A persistent index from each unbound variable to the constraints that mention it.
#pragma once

#include "rules/store/store.hpp"

namespace chrkanren {

// A built-in constraint, and the variable on which it hangs.
struct HeldSuspension {
  Term holder;
  const Suspension* suspension;

  Term terms() const { return list(holder, suspension->term, suspension->others); }
};

// A constraint watches only some of its variables, so their suspensions do not lead to it. This
// index is brought up to date on demand: from the store's newest constraints, and from the branch's
// journal of what has happened to the variables that it knows. It covers the stored constraints,
// and the built-in constraints that hang on those variables.
class MentionIndex {
 public:
  struct Mentions {
    Vec<Constraint*> constraints;     // oldest first
    Vec<HeldSuspension> suspensions;  // on other variables
  };

  // About how much `update` has to read.
  std::size_t lag(const Substitution& substitution, const Store& store) const;
  // Returns how much it has read.
  std::size_t update(const Substitution& substitution, const Store& store);

  // These two need an index that is up to date.
  void include_suspensions_of(const Substitution& substitution, Term variable);
  Mentions find(const Substitution& substitution, const Store& store, Term variable);

  // After this, copies of the index are independent.
  void share() { entries_.share(); }

 private:
  // Either a stored constraint or a suspension, in an immutable list.
  struct Mention {
    Constraint* constraint;
    HeldSuspension held;
    const Mention* next;

    bool is_live(const Substitution& substitution, const Store& store) const;
  };
  struct Entry {
    Term variable;
    const Mention* mentions;
    const Suspension* newest_suspension_read;
  };

  const Entry* entry_of(Term variable) const {
    return entries_.find(variable.variable().position());
  }
  void set(const Entry& entry) {
    entries_.set(entry.variable.variable().position(), make<Entry>(entry));
  }
  void add(Terms variables, const Mention& mention, Vec<Term>& unread);
  void read_suspensions(const Substitution& substitution, Vec<Term>& unread);
  void follow_change(const Substitution& substitution, const Store& store, Position position,
                     Vec<Term>& unread);

  Trie<const Entry*> entries_;  // by position
  const Journal* moment_ = nullptr;
  Serial next_serial_ = 0;
  std::size_t added_ = 0;
  std::size_t added_at_first_ = 0;
};

}  // namespace chrkanren
