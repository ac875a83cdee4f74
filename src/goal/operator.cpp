#include "goal/operator.hpp"

#include <algorithm>
#include <atomic>

#include "term/host.hpp"

namespace chrkanren {
namespace {

std::array<Term, static_cast<std::size_t>(Builtin::count)> builtins;

void define(Builtin builtin, Term value) { builtins.at(static_cast<std::size_t>(builtin)) = value; }

Operator& define(Builtin builtin, Operator::Kind kind, const char* name, std::size_t arity) {
  auto* made = make<Operator>(kind, Term::symbol(name), arity);
  define(builtin, Term::object(made));
  return *made;
}

// If the program has replaced the procedure, the builtin gets a value that no name can denote.
void define_core(Builtin builtin, const char* name) {
  const Term value = core_binding(name);
  define(builtin, is_primitive_named(value, name) ? value : list(Term::symbol(name)));
}

void define_type(Builtin builtin, const char* name, Sort sort, const char* label) {
  Type* type = Type::create(sort, Term::symbol(label));
  define(builtin, Operator::Kind::type, name, 1).type = type;
  type->constraint = value_of(builtin);
}

void define_empty(Builtin builtin, Builtin connective) {
  define(builtin, Term::object(make<Goal>(Goal::Kind::call, value_of(connective), Term::nil())));
}

}  // namespace

Operator::Operator(Kind kind, Term name, std::size_t arity) : kind(kind), arity(arity), name(name) {
  static std::atomic<unsigned> storable;
  signature = has_code() ? 0 : Signature{1} << (storable++ % 64);
}

void initialize_builtins() {
  using Kind = Operator::Kind;
  // Reloading the module must not invalidate the goals and rules that exist.
  if (value_of(Builtin::cons)) return;
  ensure_tag<Operator>("operator");
  ensure_tag<Goal>("goal");
  define_core(Builtin::cons, "cons");
  define_core(Builtin::list, "list");
  define_core(Builtin::vector, "vector");
  define(Builtin::conj, Kind::conj, "conj", 0);
  define(Builtin::disj, Kind::disj, "disj", 0);
  define(Builtin::disj_in_order, Kind::disj_in_order, "disj-in-order", 0);
  define(Builtin::linked_variables, Kind::linked_variables, "linked-variables", 2);
  define_empty(Builtin::succeed, Builtin::conj);
  define_empty(Builtin::fail, Builtin::disj);
  define(Builtin::unify, Kind::unify, "==", 2);
  define(Builtin::unify_syntactically, Kind::unify_syntactically, "===", 2);
  define(Builtin::disunify, Kind::disunify, "=/=", 2);
  define(Builtin::absento, Kind::absento, "absento", 2);
  define_type(Builtin::numbero, "numbero", Sort::number, "num");
  define_type(Builtin::stringo, "stringo", Sort::string, "str");
  define_type(Builtin::symbolo, "symbolo", Sort::symbol, "sym");
  define(Builtin::reifying, Kind::constraint, "reifying", 1).procedure = Term::boolean(false);
}

Term value_of(Builtin builtin) { return builtins.at(static_cast<std::size_t>(builtin)); }

Builtin builtin_of(Term value) {
  return static_cast<Builtin>(std::ranges::find(builtins, value) - builtins.begin());
}

void raise_arity_error(const Operator& callee, std::size_t given, Term place) {
  raise_error("~awrong number of arguments to ~a: it takes ~a but was given ~a", place, callee.name,
              Term::fixnum(static_cast<Fixnum>(callee.arity)),
              Term::fixnum(static_cast<Fixnum>(given)));
}

}  // namespace chrkanren
