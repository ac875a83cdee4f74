#include "rules/propagate/guards.hpp"

namespace chrkanren {

bool Guards::holds(const Clause& guard, const Instruction& check) {
  const Term first = evaluator_.registers[check.b];
  const Term second = evaluator_.registers[check.c];
  switch (guard.kind) {
    case Clause::Kind::equation:
      return equation_holds(first, second, substitution().next_stamp() - check.d);
    case Clause::Kind::typed:
      return type_of(substitution().walk(evaluator_.consult_outermost(first)).suspensions) ==
             guard.callee->type;
    default:
      if (guard.callee->kind == Operator::Kind::unify) return equality_is_entailed(first, second);
      return guard.callee->type != nullptr ? type_is_entailed(*guard.callee->type, first)
                                           : difference_is_entailed(first, second);
  }
}

bool Guards::equation_holds(Term left, Term right, Stamp first_bindable) {
  return congruent(substitution(), left, right, claim_nothing, [&](Walked variable, Term value) {
    const Variable& target = variable.term.variable();
    if (target.stamp() >= first_bindable && substitution().is_young(target)) {
      return bind_plainly(substitution(), variable.term, value);
    }
    evaluator_.consult_outermost(variable.term);
    evaluator_.consult_outermost(value);
    return false;
  });
}

bool Guards::type_is_entailed(const Type& type, Term term) {
  term = evaluator_.consult_outermost(term);
  if (term.is_variable()) return type_of(substitution().walk(term).suspensions) == &type;
  if (type.sort != Sort::user) return fits(type.sort, term);
  term = substitution().resolve(term);
  evaluator_.consult_whole(term);
  return type.contains(term);
}

bool Guards::equality_is_entailed(Term a, Term b) {
  evaluator_.consult_whole(a);
  evaluator_.consult_whole(b);
  return supervisor_.are_equal(a, b);
}

// Two terms are known to differ if unifying them would fail.
bool Guards::difference_is_entailed(Term a, Term b) {
  evaluator_.consult_whole(a);
  evaluator_.consult_whole(b);
  Unifier trial(substitution().scratch(), evaluator_.unifier.extensions);
  bool possible = trial.unify(a, b);
  for (const auto [woken, value] : std::exchange(trial.agenda.woken, {})) {
    if (possible && is_disequality(*woken) && store_.is_alive(*woken)) {
      possible = trial.disunify(woken->arguments()[0], woken->arguments()[1]);
    }
  }
  trial.substitution.release();
  const bool needs_rules = std::ranges::any_of(trial.agenda.errands, [](const Errand& errand) {
    return errand.kind <= Errand::Kind::decide;
  });
  return !possible || (needs_rules && !supervisor_.may_be_equal(a, b));
}

}  // namespace chrkanren
