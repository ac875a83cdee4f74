// Variables, goals and operators as Scheme sees them.
#include "answer/reifier.hpp"
#include "goal/natives.hpp"
#include "primitives.hpp"
#include "term/atom_hash.hpp"
#include "term/host.hpp"

namespace chrkanren::guile {
namespace {

SCM is_variable(SCM value) { return scm_from_bool(Term(value).is_variable()); }

SCM term_variables(SCM term) { return list_of(Substitution().variables_of(Term(term))).scm(); }

SCM atom_hash(SCM atom, SCM size) {
  return scm_from_uint64(atom_code(Term(atom)) % scm_to_unsigned_integer(size, 1, UINT64_MAX));
}

SCM term_parts(SCM value) {
  const Term term(value);
  if (!term.is_compound()) return SCM_BOOL_F;
  Term parts = Term::nil();
  for (std::size_t i = term.arity(); i-- > 0;) parts = cons(term.child(i), parts);
  return parts.scm();
}

SCM make_goal(SCM lowered, SCM externals) {
  return wrap(make<Goal>(Goal::Kind::site, Term(lowered), Term(externals)));
}

SCM is_operator(SCM value) { return scm_from_bool(Term(value).as<Operator>() != nullptr); }

// (operator argument ...), or #f for any value but the goal of such a call.
SCM goal_call(SCM value) {
  const Goal* goal = Term(value).as<Goal>();
  const bool is_call = goal != nullptr && goal->kind == Goal::Kind::call;
  return is_call ? cons(goal->head, goal->parts).scm() : SCM_BOOL_F;
}

SCM apply_operator(SCM self, SCM arguments) {
  const Operator& callee = *Term(self).as<Operator>();
  const auto count = static_cast<std::size_t>(scm_ilength(arguments));
  if (!callee.accepts(count)) raise_arity_error(callee, count, Term::string(""));
  if (callee.combines_goals()) {
    for (Term rest(arguments); rest.is_pair(); rest = rest.cdr()) {
      if (rest.car().as<Goal>() == nullptr) {
        raise_error("~a expects goals, but got ~s", callee.name, rest.car());
      }
    }
  }
  return wrap(make<Goal>(Goal::Kind::call, Term(self), Term(arguments)));
}

SCM make_relation(SCM lowered, SCM externals) {
  const Term site(lowered);
  auto* relation = make<Operator>(Operator::Kind::relation, Source::name_in(site),
                                  Source::parameter_count_in(site));
  relation->site = site;
  relation->procedure = Term(externals);
  return wrap(relation);
}

SCM make_constraint(SCM name, SCM arity, SCM show) {
  auto* constraint = make<Operator>(Operator::Kind::constraint, Term(name), scm_to_uint16(arity));
  constraint->procedure = Term(show);
  return wrap(constraint);
}

SCM make_type_constraint(SCM name, SCM label, SCM predicate, SCM consequence) {
  if (!Term(predicate).is_procedure()) {
    raise_error("the predicate of ~a must be a procedure, not ~s", Term(name), Term(predicate));
  }
  if (scm_is_true(consequence) && !Term(consequence).is_procedure()) {
    raise_error("the consequence of ~a must be a relation, not ~s", Term(name), Term(consequence));
  }
  auto* constraint = make<Operator>(Operator::Kind::type, Term(name), 1U);
  Type* type = Type::create(Sort::user, Term(label), Term(predicate), Term(consequence));
  type->constraint = Term::object(constraint);
  constraint->type = type;
  return wrap(constraint);
}

SCM register_term_type(SCM type) {
  SCM is_record_type = scm_call_1(core_binding("record-type?").scm(), type);
  if (scm_is_false(is_record_type)) {
    raise_error("register-term-type! expects a record type, not ~s", Term(type));
  }
  register_record_type(Term(type));
  return SCM_UNSPECIFIED;
}

SCM register_name(SCM type) {
  register_term_type(type);
  register_name_type(Term(type));
  return SCM_UNSPECIFIED;
}

SCM register_binder(SCM type) {
  register_term_type(type);
  register_binder_type(Term(type));
  return SCM_UNSPECIFIED;
}

SCM builtin_number(SCM value) {
  const Builtin builtin = builtin_of(Term(value));
  return builtin == Builtin::count ? SCM_BOOL_F : scm_from_int(static_cast<int>(builtin));
}

SCM is_native_name(SCM name) { return scm_from_bool(native_named(Term(name)) != nullptr); }

int print(SCM port, const char* message, Term arguments) {
  scm_simple_format(port, scm_from_utf8_string(message), arguments.scm());
  return 1;
}

int print_variable(SCM self, SCM port, scm_print_state* /*state*/) {
  return print(port, "#<var ~a>", list(variable_name(Term(self).variable().position())));
}

int print_operator(SCM self, SCM port, scm_print_state* /*state*/) {
  const Operator& callee = *Term(self).as<Operator>();
  if (callee.combines_goals()) return print(port, "#<procedure ~a goals>", list(callee.name));
  const Term kind = Term::symbol(callee.has_code() ? "relation" : "constraint");
  return print(port, "#<~a ~a/~a>",
               list(kind, callee.name, Term::fixnum(static_cast<Fixnum>(callee.arity))));
}

int print_goal(SCM self, SCM port, scm_print_state* /*state*/) {
  const Goal& goal = *Term(self).as<Goal>();
  Term description;
  if (goal.kind == Goal::Kind::site) {
    const Source source(goal.head, false);
    description = source.describe(*source.body);
  } else if (const Builtin builtin = builtin_of(Term(self)); builtin != Builtin::count) {
    description = Term::symbol(builtin == Builtin::succeed ? "succeed" : "fail");
  } else {
    description = cons(goal.head.as<Operator>()->name, goal.parts);
  }
  return print(port, "#<goal ~s>", list(description));
}

}  // namespace

void define_goal_primitives() {
  scm_set_smob_print(smob_type(tag_of<Variable>), print_variable);
  scm_set_smob_print(smob_type(tag_of<Operator>), print_operator);
  scm_set_smob_print(smob_type(tag_of<Goal>), print_goal);
  scm_set_smob_apply(smob_type(tag_of<Operator>), reinterpret_cast<scm_t_subr>(apply_operator), 0,
                     0, 1);

  define("var?", is_variable);
  define("term-variables", term_variables);
  define("term-parts", term_parts);
  define("atom-hash", atom_hash);
  define("make-goal", make_goal);
  define("operator?", is_operator);
  define("goal-call", goal_call);
  define("make-relation", make_relation);
  define("make-constraint", make_constraint);
  define("make-type-constraint", make_type_constraint);
  define("register-term-type!", register_term_type);
  define("register-name-type!", register_name);
  define("register-binder-type!", register_binder);
  define("builtin-number", builtin_number);
  define("native-name?", is_native_name);

  export_value(Term::symbol("succeed"), value_of(Builtin::succeed));
  export_value(Term::symbol("fail"), value_of(Builtin::fail));
  for (auto number = static_cast<int>(Builtin::conj); number < static_cast<int>(Builtin::count);
       ++number) {
    const auto builtin = static_cast<Builtin>(number);
    export_value(operator_of(builtin).name, value_of(builtin));
  }
}

}  // namespace chrkanren::guile
