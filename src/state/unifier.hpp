// Unification and the built-in constraints.
#pragma once

#include "state/congruence.hpp"
#include "state/extensions.hpp"

namespace chrkanren {

// Work that a built-in goal leaves to the search, because it involves rules or further goals.
struct Errand {
  enum class Kind : std::uint8_t {
    equate,    // offer the terms to the rules on `==`
    exclude,   // offer them to the rules on `absento`
    decide,    // a disequality that depends on those rules
    expose,    // a disequality that must wait in the store
    put_off,   // an equation that must wait in the store
    bequeath,  // the left term is the attribution of a variable that was bound to the right
    differ,    // the left term, a variable with attributes, differs from the atom on the right
    conclude   // call the left term, a type's consequence, on the right
  };
  Kind kind;
  TermPair terms;
};

// `value` is what the watched variable was bound to, if that is the reason.
struct WakeUp {
  Constraint* watcher;
  Term value;
};

struct Agenda {
  Vec<Errand> errands;
  Vec<WakeUp> woken;

  bool empty() const { return errands.empty() && woken.empty(); }
  void clear() {
    errands.clear();
    woken.clear();
  }
};

// The equations that two terms still need in order to be equal.
struct Difference {
  Vec<TermPair> pairs;
  Term unexamined;  // a list of further pairs
  bool possible;
  bool extended;  // some pair is for the rules on `==` to judge
};

// Two terms that are equal just when all the pairs are.
TermPair as_one_pair(std::span<const TermPair> pairs);

enum class Equality : std::uint8_t { syntactic, semantic };

// Each operation returns false on failure, after which the substitution is of no further use.
class Unifier {
 public:
  Unifier(const Substitution& start, const Extensions& extensions)
      : substitution(start), extensions(extensions) {}

  // `==`
  bool unify(Term a, Term b) {
    return extensions.any() ? unify<Equality::semantic>(a, b) : unify_syntactically(a, b);
  }
  // `==` on two terms that no rule took: structural at the top, and `==` below, unless a rule may
  // yet take them.
  bool unify_outermost(Term a, Term b);
  // `===`
  bool unify_syntactically(Term a, Term b) { return unify<Equality::syntactic>(a, b); }
  template <Equality Mode>
  bool unify(Term a, Term b);
  // `variable` is unbound and `value` is walked. A novel value cannot contain the variable.
  [[gnu::always_inline]] bool bind(Walked variable, Term value, bool is_novel = false) {
    if (!is_novel) value = checked_value(substitution, variable.term, value);
    if (!value) return false;
    if (variable.suspensions != nullptr || freeze != nullptr ||
        variable.term.variable().is_surveyed()) {
      return bind_with_care(variable, value);
    }
    substitution.bind(variable.term.variable(), value);
    return true;
  }

  // `=/=`. It also holds if one of `others`, a list of pairs, differs.
  bool disunify(Term a, Term b, Term others = Term::nil());
  bool absent(Term part, Term whole);
  // `absento` on a whole that no rule took.
  bool absent_outermost(Term part, Term whole);
  // The term is `==` to a member of the type.
  bool constrain(const Type& type, Term term) { return impose(type, term) || convert(type, term); }

  Difference difference(Term a, Term b, Term others = Term::nil(),
                        std::size_t enough = SIZE_MAX) const;
  // Moves a variable's disequalities to the store, as far as `exposure` asks.
  void expose(Term variable, Exposure exposure);
  // Wakes the constraints that heed a variable.
  void note_constrained(const Suspension* suspensions) {
    if (suspensions != nullptr && suspensions->summary.heeded) [[unlikely]] {
      wake_heeders(suspensions);
    }
  }

  [[gnu::always_inline]] Walked walk(Term term) const { return substitution.walk(term); }

  Substitution substitution;
  Extensions extensions;
  Agenda agenda;

  // To test whether a goal holds as things stand, a binding of an existing variable fails.
  struct Freeze {
    Stamp first_free = 0;
    bool touched = false;
  };
  Freeze* freeze = nullptr;
  // If so, the variable counts as touched.
  bool is_frozen(Term variable) const {
    if (freeze == nullptr) return false;
    const Stamp stamp = variable.variable().stamp();
    if (stamp >= freeze->first_free && stamp < substitution.next_stamp()) return false;
    freeze->touched = true;
    return true;
  }

 private:
  bool unify_compounds(Term a, Term b);
  bool unify_extended(Term a, Term b);
  bool await_bridge(Walked a, Walked b);
  bool impose(const Type& type, Term term);
  bool convert(const Type& type, Term term);
  bool bind_with_care(Walked variable, Term value);
  bool transfer(const Suspension& suspension, Term value);
  bool transfer_mirrored(Term value, Term partner);
  bool postpone_difference(Errand::Kind kind, std::span<const TermPair> pairs);
  bool hang_difference(Walked variable, Walked other, Term others);
  void add_suspension(Walked variable, Suspension::Kind kind, Term term, Term others = Term::nil());
  bool absent_from_variable(Term part, Walked variable);
  void note_difference(Walked variable, Term other) {
    if (variable.suspensions != nullptr && variable.suspensions->summary.attributed &&
        other.shape() == Shape::atom) [[unlikely]] {
      agenda.errands.push_back({Errand::Kind::differ, {variable.term, other}});
    }
  }
  void wake_heeders(const Suspension* suspensions);
  [[gnu::always_inline]] bool covered(Term a, Term b) const {
    return extensions.cover(substitution, a, b) || extensions.defer(substitution, a, b);
  }
};

}  // namespace chrkanren
