#include "term/atom_hash.hpp"

#include <bit>
#include <cmath>

#include "limits/meter.hpp"
#include "limits/stack.hpp"
#include "term/host.hpp"
#include "term/text.hpp"
#include "term/traversal.hpp"

namespace chrkanren {
namespace {

// Quicker than `mix`, which the caller applies to the result.
Hash step(Hash seed, Word word) { return (std::rotl(seed, 23) + word) * 0x9e3779b97f4a7c15U; }

Word hash_real(double value) { return std::isnan(value) ? 1 : std::bit_cast<Word>(value); }

Word hash_number(SCM number) {
  if (SCM_I_INUMP(number)) return SCM_UNPACK(number);
  if (SCM_REALP(number)) return hash_real(SCM_REAL_VALUE(number));
  if (SCM_COMPLEXP(number)) {
    return mix(hash_real(SCM_COMPLEX_REAL(number)), mix(0, hash_real(SCM_COMPLEX_IMAG(number))));
  }
  if (SCM_FRACTIONP(number)) {
    return mix(hash_number(scm_numerator(number)), mix(0, hash_number(scm_denominator(number))));
  }
  constexpr Fixnum large_prime = 1'000'000'000'000'000'003;
  return SCM_UNPACK(scm_modulo(number, Term::fixnum(large_prime).scm()));
}

Hash hash_text(Hash seed, std::string_view text) {
  Meter::note_work(text.size());
  for (const char letter : text) {
    seed = step(seed, SCM_UNPACK(SCM_MAKE_CHAR(static_cast<unsigned char>(letter))));
  }
  return seed;
}

// Guile's own `equal?`, unless it had been replaced when the engine was loaded.
constinit Term primitive_equal;

// GOOPS begins `equal?` with one method, which tells all distinct objects apart.
bool has_method_for(SCM generic, SCM object) {
  const Term body = Term::symbol("body");
  const Term classes(scm_class_precedence_list(scm_class_of(object)));
  for (Term rest(scm_generic_function_methods(generic)); rest.is_pair(); rest = rest.cdr()) {
    const Term specializers(scm_method_specializers(rest.car().scm()));
    const bool applies =
        !specializers.is_pair() || scm_is_true(scm_memq(specializers.car().scm(), classes.scm()));
    if (!applies) continue;
    const Term text(scm_slot_ref(rest.car().scm(), body.scm()));
    if (!text.is_pair() || text.car().is_true() || !text.cdr().is_nil()) return true;
  }
  return false;
}

bool may_have_equality_method(SCM object) {
  if (!primitive_equal) return true;
  SCM generic = *SCM_SUBR_GENERIC(primitive_equal.scm());
  return SCM_UNPACK(generic) != 0 && scm_is_true(Meter::in_scheme([&] {
           return scm_from_bool(has_method_for(generic, object));
         }));
}

// A string, a vector or a bytevector can be `equal?` to an array with the same elements, so all of
// them count as the sequence of their elements.
class Hasher {
 public:
  Hash run(SCM whole) {
    add(whole);
    while (!pending_.empty()) add(pending_.pop().scm());
    return hash_;
  }

 private:
  void absorb(Word word) { hash_ = step(hash_, word); }

  // A part that may have parts of its own waits, while the budget lasts: a value may be circular.
  void add_part(SCM part) {
    const Term term(part);
    if (term.is_unique()) return absorb(term.identity());
    if (term.is_number()) return absorb(hash_number(part));
    if (budget_ == 0) return;
    --budget_;
    pending_.push(term);
  }

  void add(SCM value) {
    const Term term(value);
    if (term.is_pair()) {
      add_part(SCM_CDR(value));
      return add_part(SCM_CAR(value));
    }
    if (term.is_struct()) return add_struct(value);
    switch (SCM_TYP7(value)) {
      case scm_tc7_string: return add_string(value);
      case scm_tc7_bytevector: return add_bytevector(value);
      case scm_tc7_vector:
      case scm_tc7_bitvector:
      case scm_tc7_array: return add_array(value);
      case scm_tc7_pointer: return absorb(reinterpret_cast<Word>(scm_to_pointer(value)));
      case scm_tc7_syntax: return add_part(SCM_CELL_OBJECT_1(value));  // its expression
      case scm_tc7_wvect: return absorb(scm_tc7_wvect);  // a collection may change its elements
      case scm_tc7_smob: return add_smob(term);
      default: return absorb(term.identity());
    }
  }

  void add_smob(Term smob) {
    const bool has_equality = SCM_SMOB_DESCRIPTOR(smob.scm()).equalp != nullptr ||
                              (!smob.is_variable() && may_have_equality_method(smob.scm()));
    absorb(has_equality ? SCM_SMOBNUM(smob.scm()) : smob.identity());
  }

  void add_struct(SCM value) {
    absorb(SCM_UNPACK(SCM_STRUCT_VTABLE(value)));
    if (SCM_INSTANCEP(value)) {
      return absorb(may_have_equality_method(value) ? 0 : SCM_UNPACK(value));
    }
    for (std::size_t i = 0; i < SCM_STRUCT_SIZE(value); ++i) {
      if (SCM_STRUCT_FIELD_IS_UNBOXED(value, i) == 0) add_part(SCM_STRUCT_SLOT_REF(value, i));
    }
  }

  void add_string(SCM string) {
    const std::optional<std::string_view> text = narrow_text(Term(string));
    if (!text) return add_array(string);
    hash_ = hash_text(hash_, *text);
  }

  void add_bytevector(SCM bytes) {
    if (SCM_BYTEVECTOR_ELEMENT_TYPE(bytes) > SCM_ARRAY_ELEMENT_TYPE_U8) return add_array(bytes);
    Meter::note_work(SCM_BYTEVECTOR_LENGTH(bytes));
    for (const signed char byte :
         std::span(SCM_BYTEVECTOR_CONTENTS(bytes), SCM_BYTEVECTOR_LENGTH(bytes))) {
      absorb(Term::fixnum(static_cast<unsigned char>(byte)).identity());
    }
  }

  void add_array(SCM array) {
    scm_t_array_handle handle;
    scm_array_get_handle(array, &handle);
    add_elements(handle, 0, 0);
    scm_array_handle_release(&handle);
  }

  void add_elements(scm_t_array_handle& handle, std::size_t dimension, ssize_t position) {
    require_stack();
    if (dimension == handle.ndims) {
      return add_part(handle.vref(handle.vector, handle.base + position));
    }
    const scm_t_array_dim& range = handle.dims[dimension];
    Meter::note_work(static_cast<std::size_t>(range.ubnd - range.lbnd + 1));
    for (ssize_t i = 0; i <= range.ubnd - range.lbnd; ++i) {
      add_elements(handle, dimension + 1, position + i * range.inc);
    }
  }

  Hash hash_ = 0;
  std::size_t budget_ = 256;
  Stack<Term> pending_;
};

}  // namespace

void initialize_atom_hash() {
  const Term equal = core_binding("equal?");
  if (is_primitive_named(equal, "equal?")) primitive_equal = equal;
}

Word hash_contents(Term atom) {
  if (const std::optional<std::string_view> text = narrow_text(atom)) return hash_text(0, *text);
  return atom.is_number() ? hash_number(atom.scm()) : Hasher().run(atom.scm());
}

bool is_immutable(Term term) {
  return term.is_unique() || term.is_number() || SCM_CELL_TYPE(term.scm()) == scm_tc7_ro_string ||
         scm_is_keyword(term.scm()) != 0;
}

}  // namespace chrkanren
