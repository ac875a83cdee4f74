// What hangs on an unbound variable: its built-in constraints and the stored constraints that
// watch it.
#pragma once

#include "term/term.hpp"

namespace chrkanren {

class Constraint;
struct Attribution;
struct Suspension;

enum class Sort : std::uint8_t { any, number, string, symbol, user };

// A type constraint. Types are disjoint, and each has infinitely many members.
struct Type {
  Sort sort;
  Term label;
  Term predicate;    // of a user's type
  Term consequence;  // a goal for each member of a user's type, or #f
  const Suspension* sole_suspension;
  Term constraint{};  // the operator that posts it

  static Type* create(Sort sort, Term label, Term predicate = {}, Term consequence = {});
  bool contains(Term resolved) const;
};

// Whether a non-variable could be of this sort. Exact except for users' types.
inline bool fits(Sort sort, Term term) {
  switch (sort) {
    case Sort::number: return term.is_number();
    case Sort::string: return term.is_string();
    case Sort::symbol: return term.is_symbol();
    default: return true;
  }
}

inline bool may_be_pair(Sort sort) { return sort == Sort::any || sort == Sort::user; }

// Which of a variable's disequalities some rule needs to find in the store.
enum class Exposure : std::uint8_t { none, compound, all };

// Something that waits for a variable to be bound: one entry of the variable's immutable list. Its
// summary describes the entries behind it too, so the first one answers for the whole list.
struct Suspension {
  enum class Kind : std::uint8_t {
    type,
    differs,     // from `term`, or one of the pairs in `others` differs
    mirrored,    // differs from the variable `term`, which has the same suspension about this one
    absent,      // does not contain `term`
    attributed,  // has `attribution`
    watched,     // by `watcher`, which wakes when the variable is bound
    heeded       // by `watcher`, which also wakes when the variable is constrained
  };
  struct Summary {
    Sort sort = Sort::any;
    Exposure exposure : 6 = Exposure::none;
    bool attributed : 1 = false;
    bool heeded : 1 = false;
    std::uint16_t watchers_until_sweep = 0;
  };

  Tag tag = tag_of<Suspension>;
  Kind kind;
  Summary summary;
  const Suspension* next;
  Term term;
  union {
    Term others;
    const Type* type;
    Constraint* watcher;
    const Attribution* attribution;
  };

  Suspension(Kind kind, const Suspension* next, Term term = {}, Term others = Term::nil())
      : kind(kind),
        summary(next != nullptr ? next->summary : Summary{}),
        next(next),
        term(term),
        others(others) {}

  bool is_disequality() const { return kind == Kind::differs || kind == Kind::mirrored; }
  bool may_mention_variables() const { return term && !(term.known_ground() && others.is_nil()); }
  bool is_watcher() const { return kind == Kind::watched || kind == Kind::heeded; }
};
static_assert(sizeof(Suspension) == 32);

inline Sort sort_of(const Suspension* suspensions) {
  return suspensions != nullptr ? suspensions->summary.sort : Sort::any;
}
inline Exposure exposure_of(const Suspension* suspensions) {
  return suspensions != nullptr ? suspensions->summary.exposure : Exposure::none;
}
const Type* type_of(const Suspension* suspensions);

// The list without the entries that satisfy `unwanted`.
template <class Predicate>
const Suspension* without(const Suspension* suspensions, Predicate unwanted) {
  const Suspension* first = nullptr;
  const Suspension** end = &first;
  for (const Suspension* suspension = suspensions; suspension != nullptr;
       suspension = suspension->next) {
    if (unwanted(*suspension)) continue;
    Suspension* copy = make<Suspension>(*suspension);
    copy->summary = suspensions->summary;
    *end = copy;
    end = &copy->next;
  }
  *end = nullptr;
  return first;
}

}  // namespace chrkanren
