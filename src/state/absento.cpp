// `absento`: a disequality with every subterm, pushed down to the variables.
#include "state/unifier.hpp"

namespace chrkanren {

bool Unifier::absent(Term part, Term whole) {
  part = walk(part).term;
  // Usually the part is a symbol that no rule can equate with anything else.
  const bool by_identity = part.is_unique() && !extensions.reach_plain_data();
  const auto is_for_rules = [this](Term term) { return extensions.dissect(substitution, term); };
  const auto differs = [&](Walked subterm) {
    const Term term = subterm.term;
    if (term.is_variable()) return absent_from_variable(part, subterm);
    if (is_for_rules(term)) [[unlikely]] {
      agenda.errands.push_back({Errand::Kind::exclude, {part, term}});
      return true;
    }
    return by_identity && (term.is_pair() || term.is_unique()) ? term != part
                                                               : disunify(part, term);
  };
  return for_each_subterm(substitution, whole, differs, is_for_rules);
}

bool Unifier::absent_outermost(Term part, Term whole) {
  for (std::size_t i = 0; whole.is_compound() && i < whole.arity(); ++i) {
    if (!absent(part, whole.child(i))) return false;
  }
  return disunify(part, whole);
}

bool Unifier::absent_from_variable(Term part, Walked variable) {
  // Looking only at the newest suspensions keeps a long list from costing quadratic time.
  int patience = 16;
  for (const Suspension* suspension = variable.suspensions; suspension != nullptr && patience-- > 0;
       suspension = suspension->next) {
    if (suspension->kind == Suspension::Kind::absent && suspension->term == part) return true;
  }
  add_suspension(variable, Suspension::Kind::absent, part);
  // A part that is a variable could be the one that gets bound.
  return !part.is_variable() || disunify(part, variable.term);
}

}  // namespace chrkanren
