// The insides of operators and goals, for the tools that read a program instead of running it.
#include "goal/operator.hpp"
#include "primitives.hpp"

namespace chrkanren::guile {
namespace {

const Operator& operator_in(SCM value) { return unwrap<Operator>(value, "operator"); }

SCM operator_name(SCM value) { return operator_in(value).name.scm(); }

SCM is_constraint(SCM value) {
  return scm_from_bool(operator_in(value).kind == Operator::Kind::constraint);
}

SCM is_hidden(SCM value) { return scm_from_bool(operator_in(value).is_hidden()); }

// `plain`, `with-consequence`, or #f for an operator that is no type.
SCM type_of_operator(SCM value) {
  const Type* type = operator_in(value).type;
  if (type == nullptr) return SCM_BOOL_F;
  const bool has_consequence = type->consequence && type->consequence.is_true();
  return Term::symbol(has_consequence ? "with-consequence" : "plain").scm();
}

// (site . externals-thunk) for a relation or for the goal of a goal form; otherwise #f.
SCM site_of(SCM value) {
  if (const Goal* goal = Term(value).as<Goal>()) {
    return goal->kind == Goal::Kind::site ? cons(goal->head, goal->parts).scm() : SCM_BOOL_F;
  }
  const Operator* callee = Term(value).as<Operator>();
  const bool is_relation = callee != nullptr && callee->kind == Operator::Kind::relation;
  return is_relation ? cons(callee->site, callee->procedure).scm() : SCM_BOOL_F;
}

}  // namespace

void define_reflection_primitives() {
  define("operator-name", operator_name);
  define("operator-constraint?", is_constraint);
  define("operator-hidden?", is_hidden);
  define("operator-type", type_of_operator);
  define("site-of", site_of);
}

}  // namespace chrkanren::guile
