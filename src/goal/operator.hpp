// Goals as Scheme values, and the procedures that make them.
#pragma once

#include "state/suspension.hpp"

namespace chrkanren {

struct Instruction;

// A set of operators, approximately: each has one bit, and shares it with few others.
using Signature = std::uint64_t;

// A relation, a constraint or a built-in goal. Scheme sees it as a procedure.
struct Operator {
  enum class Kind : std::uint8_t {
    relation,
    primitive,  // a relation whose code is written in C++
    constraint,
    type,
    unify,
    unify_syntactically,
    disunify,
    absento,
    linked_variables,
    conj,
    disj,
    disj_in_order
  };

  Tag tag = tag_of<Operator>;
  Kind kind;
  std::size_t arity;
  Term name;
  Term site;       // a relation's lowered body
  Term procedure;  // gives a relation's externals; shows a constraint, or says whether to
  const Type* type = nullptr;
  const Instruction* code = nullptr;  // of a primitive
  Signature signature;

  Operator(Kind kind, Term name, std::size_t arity);
  bool is_hidden() const { return procedure == Term::boolean(false); }
  bool has_code() const { return kind <= Kind::primitive; }
  bool combines_goals() const { return kind >= Kind::conj; }
  bool accepts(std::size_t count) const { return count == arity || combines_goals(); }
};

struct Goal {
  enum class Kind : std::uint8_t {
    call,  // of the operator `head` on the list `parts`
    site   // the lowered form `head`, whose externals the thunk `parts` gives
  };

  Tag tag = tag_of<Goal>;
  Kind kind;
  Term head;
  Term parts;

  Goal(Kind kind, Term head, Term parts) : kind(kind), head(head), parts(parts) {}
};

// The values that compiled code may open up, as long as their names still denote them.
// Compiled Scheme files hold these numbers, so new ones go last.
enum class Builtin : std::uint8_t {
  cons,
  list,
  vector,
  succeed,
  fail,
  conj,
  disj,
  disj_in_order,
  unify,
  unify_syntactically,
  disunify,
  absento,
  numbero,
  stringo,
  symbolo,
  reifying,
  linked_variables,
  count
};

void initialize_builtins();
Term value_of(Builtin builtin);
inline const Operator& operator_of(Builtin builtin) { return *value_of(builtin).as<Operator>(); }
// `Builtin::count` for any other value.
Builtin builtin_of(Term value);

// `place` says where, or is empty.
[[noreturn]] void raise_arity_error(const Operator& callee, std::size_t given, Term place);

}  // namespace chrkanren
