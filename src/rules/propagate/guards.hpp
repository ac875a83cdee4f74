// The paper's `apply`, for the guards that ask about constraints. Predicates are register code.
#pragma once

#include "code/evaluator.hpp"
#include "rules/propagate/supervisor.hpp"
#include "rules/store/store.hpp"

namespace chrkanren {

class Guards {
 public:
  Guards(Evaluator& evaluator, const Store& store, Supervisor& supervisor)
      : evaluator_(evaluator), store_(store), supervisor_(supervisor) {}

  // For a `check` instruction.
  bool holds(const Clause& guard, const Instruction& check);

 private:
  bool equation_holds(Term left, Term right, Stamp first_bindable);
  bool type_is_entailed(const Type& type, Term term);
  bool equality_is_entailed(Term a, Term b);
  bool difference_is_entailed(Term a, Term b);

  Substitution& substitution() const { return evaluator_.unifier.substitution; }

  Evaluator& evaluator_;
  const Store& store_;
  Supervisor& supervisor_;
};

}  // namespace chrkanren
