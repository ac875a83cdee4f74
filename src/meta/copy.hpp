// Terms and their constraints, taken out of a branch so that any branch can make an instance.
#pragma once

#include "machine/branch.hpp"
#include "rules/store/linked.hpp"

namespace chrkanren {

// In a copy, variables are replaced by holes: placeholders numbered in the order in which they
// first occur. So copies of terms that differ only in the names of their variables are alike.
class Copier {
 public:
  // Names from before `first_new` are left as they are.
  explicit Copier(Branch& branch, Stamp first_new = 0) : branch_(branch), sharing_(first_new) {}
  // So is this unbound variable, and the constraints on such variables alone are left out.
  void share(Term variable) { sharing_.list(capture(variable)); }

  Term copy(Term term) {
    term = branch_.substitution().walk(term).term;
    return term.known_ground() ? term : copy_unmarked(term);
  }
  // The variables that have been replaced so far, by the numbers of their holes.
  Terms variables() const { return variables_.items(); }

  // A list of (operator argument ...), for what is known about those variables. It may add more.
  enum class Scope : std::uint8_t { linked, whole_store };
  Term constraints(Scope scope);

 private:
  Term copy_unmarked(Term term);
  Term hole_for(Term variable);
  Term copy_goal(const Operator& callee, Terms arguments);
  Term copy_disequality(std::span<const TermPair> pairs);

  Branch& branch_;
  Sharing sharing_;
  // Most copies have so few variables that a table would cost more than a search.
  static constexpr std::size_t few = 4;
  Stack<Term, 8> variables_;
  std::array<Term, few> first_holes_;
  Table<Term, Term> later_holes_;
};

// Fills the holes of some copies with new variables.
class Instance {
 public:
  explicit Instance(Branch& branch) : branch_(branch) {}

  Term of(Term copy) { return copy.known_ground() ? copy : fill(copy); }
  // By the numbers of their holes.
  Terms variables() const { return variables_.items(); }

  // Returns false on failure. Stored constraints are left on the agenda, to meet the branch's own.
  bool impose(Term constraints);

 private:
  Term fill(Term copy);

  Branch& branch_;
  Stack<Term, 8> variables_;
};

// A term and the constraints on it. Scheme can hold one, but cannot look inside.
struct Copy {
  Tag tag = tag_of<Copy>;
  Term term;
  Term constraints;

  static Copy of(Copier& copier, Term term) {
    return {tag_of<Copy>, copier.copy(term), copier.constraints(Copier::Scope::linked)};
  }
  // Gives nothing on failure.
  Term instantiate(Branch& branch) const;
  // Constraints that have come to rest may yet fail when an answer is made. If the branch's could,
  // the procedure `solvable` is asked.
  bool may_be_solved(Branch& branch, Term solvable) const;
};

}  // namespace chrkanren
