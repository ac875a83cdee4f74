#include "goal/natives.hpp"

#include <algorithm>

#include "domains/domain.hpp"
#include "state/attribute.hpp"
#include "term/arithmetic.hpp"
#include "term/characters.hpp"
#include "term/host.hpp"
#include "term/sequences.hpp"
#include "term/table.hpp"

namespace chrkanren {
namespace {

using sequences::car;
using sequences::cdr;
using sequences::compose;

Term result(bool value) { return Term::boolean(value); }

template <bool (Term::*Test)() const>
Term test(Term a) {
  return result((a.*Test)());
}

Term are_equivalent(Term a, Term b) {
  if (a.is_unique() || b.is_unique()) return result(a == b);
  return a.is_number() || b.is_number() ? result(equal_atoms(a, b)) : Term();
}
Term are_equal(Term a, Term b) {
  return a.is_string() && b.is_string() ? result(equal_atoms(a, b)) : are_equivalent(a, b);
}

std::array natives{
    Native{"var?", test<&Term::is_variable>},
    Native{"+", nullptr, arithmetic::add, true},
    Native{"-", arithmetic::negate, arithmetic::subtract, true},
    Native{"*", nullptr, arithmetic::multiply, true},
    Native{"/", nullptr, arithmetic::divide, true},
    Native{"min", nullptr, arithmetic::min, true},
    Native{"max", nullptr, arithmetic::max, true},
    Native{"quotient", nullptr, arithmetic::quotient},
    Native{"remainder", nullptr, arithmetic::remainder},
    Native{"modulo", nullptr, arithmetic::modulo},
    Native{"gcd", nullptr, arithmetic::gcd},
    Native{"logand", nullptr, arithmetic::bitwise_and, true},
    Native{"logior", nullptr, arithmetic::bitwise_or, true},
    Native{"logxor", nullptr, arithmetic::bitwise_xor, true},
    Native{"=", nullptr, arithmetic::equal},
    Native{"<", nullptr, arithmetic::less},
    Native{">", nullptr, arithmetic::greater},
    Native{"<=", nullptr, arithmetic::less_or_equal},
    Native{">=", nullptr, arithmetic::greater_or_equal},
    Native{"abs", arithmetic::abs},
    Native{"1+", arithmetic::increment},
    Native{"1-", arithmetic::decrement},
    Native{"floor", arithmetic::floor},
    Native{"ceiling", arithmetic::ceiling},
    Native{"round", arithmetic::round},
    Native{"truncate", arithmetic::truncate},
    Native{"sqrt", arithmetic::sqrt},
    Native{"exp", arithmetic::exp},
    Native{"log", arithmetic::log},
    Native{"sin", arithmetic::sin},
    Native{"cos", arithmetic::cos},
    Native{"exact->inexact", arithmetic::to_inexact},
    Native{"inexact->exact", arithmetic::to_exact},
    Native{"number->string", arithmetic::to_string},
    Native{"zero?", arithmetic::is_zero},
    Native{"positive?", arithmetic::is_positive},
    Native{"negative?", arithmetic::is_negative},
    Native{"even?", arithmetic::is_even},
    Native{"odd?", arithmetic::is_odd},
    Native{"real?", arithmetic::is_real},
    Native{"integer?", arithmetic::is_integer},
    Native{"exact-integer?", arithmetic::is_exact_integer},
    Native{"length", sequences::length},
    Native{"list-ref", nullptr, sequences::list_ref},
    Native{"memq", nullptr, sequences::memq},
    Native{"memv", nullptr, sequences::memv},
    Native{"member", nullptr, sequences::member},
    Native{"assq", nullptr, sequences::assq},
    Native{"assv", nullptr, sequences::assv},
    Native{"assoc", nullptr, sequences::assoc},
    Native{"string-length", sequences::string_length},
    Native{"string=?", nullptr, sequences::string_equal},
    Native{"string<?", nullptr, sequences::string_less},
    Native{"string>?", nullptr, sequences::string_greater},
    Native{"string<=?", nullptr, sequences::string_less_or_equal},
    Native{"string>=?", nullptr, sequences::string_greater_or_equal},
    Native{"char?", [](Term a) { return result(characters::is_character(a)); }},
    Native{"char->integer", characters::to_integer},
    Native{"char=?", nullptr, characters::in_order<std::equal_to<>>},
    Native{"char<?", nullptr, characters::in_order<std::less<>>},
    Native{"char>?", nullptr, characters::in_order<std::greater<>>},
    Native{"char<=?", nullptr, characters::in_order<std::less_equal<>>},
    Native{"char>=?", nullptr, characters::in_order<std::greater_equal<>>},
    Native{"char-numeric?", characters::is_among<'0', '9'>},
    Native{"char-alphabetic?", characters::is_among<'A', 'Z', 'a', 'z'>},
    Native{"char-upper-case?", characters::is_among<'A', 'Z'>},
    Native{"char-lower-case?", characters::is_among<'a', 'z'>},
    Native{"char-whitespace?", characters::is_among<'\t', '\r', ' ', ' '>},
    Native{"not", [](Term a) { return result(!a.is_true()); }},
    Native{"eq?", nullptr, [](Term a, Term b) { return result(a == b); }},
    Native{"eqv?", nullptr, are_equivalent},
    Native{"equal?", nullptr, are_equal},
    Native{"null?", test<&Term::is_nil>},
    Native{"pair?", test<&Term::is_pair>},
    Native{"vector?", test<&Term::is_vector>},
    Native{"symbol?", test<&Term::is_symbol>},
    Native{"string?", test<&Term::is_string>},
    Native{"number?", test<&Term::is_number>},
    Native{"boolean?", test<&Term::is_boolean>},
    Native{"car", car},
    Native{"cdr", cdr},
    Native{"caar", compose<car, car>},
    Native{"cadr", compose<car, cdr>},
    Native{"cdar", compose<cdr, car>},
    Native{"cddr", compose<cdr, cdr>},
    Native{"caddr", compose<car, compose<cdr, cdr>>},
    Native{"vector-length", sequences::vector_length},
    Native{"vector-ref", nullptr, sequences::vector_ref},
    Native{"domain?", domains::is_domain},
    Native{"interval", nullptr, domains::interval},
    Native{"domain-min", domains::min},
    Native{"domain-max", domains::max},
    Native{"domain-size", domains::size},
    Native{"domain-member?", nullptr, domains::contains},
    Native{"domain-intersection", nullptr, domains::intersection},
    Native{"domain-remove", nullptr, domains::remove},
    Native{"domain-from", nullptr, domains::from},
    Native{"domain-up-to", nullptr, domains::up_to},
    Native{"domain-shift", nullptr, domains::shift},
    Native{"domain-negate", domains::negate},
    Native{"domain-change", nullptr, domains::change},
    Native{"attribute-ref", nullptr, attribute_ref},
    Native{"attribute-version", nullptr, attribute_version},
    Native{"variable-type", variable_type},
};

// By name and by procedure.
constinit const Table<Term, const Native*>* directory = nullptr;

const Native* look_up(Term key) {
  const Native* const* found = directory->find(key);
  return found != nullptr ? *found : nullptr;
}

}  // namespace

void initialize_natives() {
  auto* made = make<Table<Term, const Native*>>();
  for (Native& native : natives) {
    const Term name = Term::symbol(native.spelling);
    const Term value(scm_variable_ref(scm_lookup(name.scm())));
    if (!is_primitive_named(value, native.spelling)) continue;
    native.procedure = value;
    (*made)[name] = &native;
    (*made)[value] = &native;
  }
  directory = made;
}

const Native* native_named(Term name) { return name && name.is_symbol() ? look_up(name) : nullptr; }
const Native* native_of(Term value) { return !value.is_symbol() ? look_up(value) : nullptr; }

}  // namespace chrkanren
