#include "rules/propagate/guards.hpp"

namespace chrkanren {

using Reading = Evaluator::Reading;

bool Guards::holds(const Guard& guard, RuleLinks::Entry& linked) {
  if (guard.formula != nullptr && use_formulas_ &&
      (linked.valid_formulas & guard.formula_bit) == 0 && guard.formula->is_valid(evaluator_)) {
    linked.valid_formulas |= guard.formula_bit;
  }
  const Stamp first_bindable = substitution().next_stamp();
  for (const Slot slot : guard.creates) evaluator_.registers[slot] = substitution().fresh();
  return guard.test != nullptr ? predicate_holds(guard) : constraint_holds(guard, first_bindable);
}

bool Guards::constraint_holds(const Guard& guard, Stamp first_bindable) {
  const auto term = [&](std::size_t i) {
    return evaluator_.evaluate(*guard.terms[i], Reading::resolved);
  };
  switch (guard.kind) {
    case Clause::Kind::equation: return equation_holds(guard, first_bindable);
    case Clause::Kind::typed:
      return type_of(substitution().walk(evaluator_.consult_outermost(term(0))).suspensions) ==
             guard.callee->type;
    default: {
      const Term first = term(0);
      return guard.callee->type != nullptr ? type_is_entailed(*guard.callee->type, first)
                                           : difference_is_entailed(first, term(1));
    }
  }
}

// A filter that cannot decide lets the match go on to the real guard.
bool Guards::predicate_holds(const Guard& guard) {
  const Reading reading = guard.is_filter ? Reading::native : Reading::resolved;
  Term* registers = evaluator_.registers.data();
  for (const auto [slot, term] : guard.parameters) {
    Term value = term->kind == Template::Kind::slot ? registers[term->index]
                                                    : evaluator_.evaluate(*term, reading);
    if (!value) return true;
    if (value.is_variable() && guard.kind == Clause::Kind::ground) {
      value = evaluator_.consult_outermost(value);
      if (value.is_variable()) return false;
    }
    registers[slot] = value;
  }
  const Term result = evaluator_.evaluate(*guard.test, reading);
  return !result || substitution().walk(result).term.is_true();
}

bool Guards::equation_holds(const Guard& guard, Stamp first_bindable) {
  const Term left = evaluator_.evaluate(*guard.terms[0], Reading::resolved);
  const Term right = evaluator_.evaluate(*guard.terms[1], Reading::resolved);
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
