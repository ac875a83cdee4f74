#include "term/host.hpp"
#include "limits/meter.hpp"

namespace chrkanren {
namespace {

enum class Rank : std::uint8_t { real, complex, string, symbol, no, yes, nil, other };

Rank rank_of(Term atom) {
  if (atom.is_number()) return scm_is_real(atom.scm()) != 0 ? Rank::real : Rank::complex;
  if (atom.is_string()) return Rank::string;
  if (atom.is_symbol()) return Rank::symbol;
  if (atom.is_boolean()) return atom.is_true() ? Rank::yes : Rank::no;
  return atom.is_nil() ? Rank::nil : Rank::other;
}

std::weak_ordering order_by(SCM (*less)(SCM, SCM), SCM a, SCM b) {
  if (scm_is_true(less(a, b))) return std::weak_ordering::less;
  return scm_is_true(less(b, a)) ? std::weak_ordering::greater : std::weak_ordering::equivalent;
}

SCM text_of(Term atom) {
  if (atom.is_string()) return atom.scm();
  if (atom.is_symbol()) return scm_symbol_to_string(atom.scm());
  return Meter::in_scheme([&] { return scm_object_to_string(atom.scm(), SCM_UNDEFINED); });
}

SCM text_less(SCM a, SCM b) {
  return scm_string_lt(a, b, SCM_UNDEFINED, SCM_UNDEFINED, SCM_UNDEFINED, SCM_UNDEFINED);
}

// Guile's printer recurses, and nobody reads a million items.
Term abbreviated(Term term, int depth) {
  constexpr std::size_t most_items = 24;
  if (!term.is_pair() && !term.is_vector()) return term;
  if (depth == 0) return Term::symbol("...");
  Vec<Term> items;
  Term rest = term.is_pair() ? term : Term(scm_vector_to_list(term.scm()));
  for (; rest.is_pair() && items.size() < most_items; rest = rest.cdr()) {
    items.push_back(abbreviated(rest.car(), depth - 1));
  }
  rest = rest.is_pair() ? list(Term::symbol("...")) : abbreviated(rest, depth - 1);
  for (std::size_t i = items.size(); i-- > 0;) rest = cons(items[i], rest);
  return term.is_pair() ? rest : Term(scm_vector(rest.scm()));
}

}  // namespace

void raise_with(const char* message, Term irritants) {
  scm_misc_error("chrkanren", message, abbreviated(irritants, 5).scm());
}

Term formatted(const char* message, Term arguments) {
  return Term(Meter::in_scheme([&] {
    return scm_simple_format(SCM_BOOL_F, scm_from_utf8_string(message), arguments.scm());
  }));
}

std::weak_ordering compare_atoms(Term a, Term b) {
  if (a == b) return std::weak_ordering::equivalent;
  if (a.is_fixnum() && b.is_fixnum()) return a.to_fixnum() <=> b.to_fixnum();
  const Rank rank = rank_of(a);
  if (rank != rank_of(b)) return rank <=> rank_of(b);
  if (rank == Rank::real) return order_by(scm_less_p, a.scm(), b.scm());
  return order_by(text_less, text_of(a), text_of(b));
}

Term core_binding(const char* name) { return Term(scm_c_public_ref("guile", name)); }

bool is_primitive_named(Term value, const char* name) {
  return SCM_PRIMITIVE_P(value.scm()) && Term(scm_subr_name(value.scm())) == Term::symbol(name);
}

}  // namespace chrkanren
