#include "term/term.hpp"

#include <algorithm>
#include <atomic>

#include "limits/meter.hpp"

namespace chrkanren {
namespace {

struct RecordType {
  Term vtable;
  const RecordType* next;
};

using RecordTypes = std::atomic<const RecordType*>;
RecordTypes record_types;
RecordTypes name_types;
RecordTypes binder_types;

bool is_listed(const RecordTypes& types, Term vtable) {
  for (const RecordType* type = types; type != nullptr; type = type->next) {
    if (type->vtable == vtable) return true;
  }
  return false;
}

void add_to(RecordTypes& types, Term vtable) {
  if (is_listed(types, vtable)) return;
  auto* entry = make<RecordType>(vtable, types.load());
  while (!types.compare_exchange_weak(entry->next, entry)) {
  }
}

Term inheriting_groundness(Term compound, Terms children) {
  return std::ranges::all_of(children, &Term::known_ground) ? compound.as_ground() : compound;
}

}  // namespace

Term Term::symbol(std::string_view name) {
  return Term(scm_from_utf8_symboln(name.data(), name.size())).as_ground();
}

Term Term::string(std::string_view text) {
  return Term(scm_from_utf8_stringn(text.data(), text.size())).as_ground();
}

Shape Term::shape() const {
  if (is_pair()) return Shape::pair;
  if (is_variable()) return Shape::variable;
  if (is_vector()) return Shape::vector;
  return is_record() ? Shape::record : Shape::atom;
}

std::size_t Term::arity() const {
  if (is_pair()) return 2;
  return is_vector() ? SCM_I_VECTOR_LENGTH(scm()) : SCM_STRUCT_SIZE(scm());
}

Word Term::constructor() const {
  if (is_pair()) return 0;
  // A literal vector's header has a flag that must not count.
  return is_vector() ? arity() << 8U | scm_tc7_vector : word(0);
}

Term Term::with_children(Terms children) const {
  if (is_pair()) return cons(children[0], children[1]);
  if (is_vector()) return vector_of(children);
  SCM record = scm_c_make_structv(SCM_STRUCT_VTABLE(scm()), 0, 0, nullptr);
  for (std::size_t i = 0; i < children.size(); ++i) {
    SCM_STRUCT_SLOT_SET(record, i, children[i].scm());
  }
  return inheriting_groundness(Term(record), children);
}

// Looks at a few parts only, whatever their marks say.
bool Term::starts_without_variables() const {
  std::array<Term, 8> parts{*this};
  for (std::size_t i = 0, count = 1; i < count; ++i) {
    const Term part = from_bits(parts.at(i).identity());
    if (part.is_variable()) return false;
    const std::size_t arity = part.is_compound() ? part.arity() : 0;
    for (std::size_t j = 0; j < arity && count < parts.size(); ++j) {
      parts.at(count++) = part.child(j);
    }
  }
  return true;
}

bool Term::is_registered() const { return is_listed(record_types, Term(SCM_STRUCT_VTABLE(scm()))); }

bool Term::is_name() const {
  return is_struct() && is_listed(name_types, Term(SCM_STRUCT_VTABLE(scm())));
}

bool Term::is_binder() const {
  return is_struct() && is_listed(binder_types, Term(SCM_STRUCT_VTABLE(scm())));
}

Term list_of(Terms items, Term tail) {
  for (std::size_t i = items.size(); i-- > 0;) tail = cons(items[i], tail);
  return tail;
}

Vec<Term> items_of(Term list) {
  Vec<Term> items;
  for (; list.is_pair(); list = list.cdr()) items.push_back(list.car());
  return items;
}

std::optional<std::size_t> length_of(Term list) {
  const auto length = scm_ilength(list.scm());
  return length >= 0 ? std::optional(static_cast<std::size_t>(length)) : std::nullopt;
}

Term vector_of(Terms items) {
  SCM vector = scm_c_make_vector(items.size(), SCM_BOOL_F);
  for (std::size_t i = 0; i < items.size(); ++i) SCM_SIMPLE_VECTOR_SET(vector, i, items[i].scm());
  return inheriting_groundness(Term(vector), items);
}

bool equal_contents(Term a, Term b) {
  if (a.is_number() && b.is_number()) return scm_is_true(scm_eqv_p(a.scm(), b.scm()));
  return scm_is_true(Meter::in_scheme([&] { return scm_equal_p(a.scm(), b.scm()); }));
}

void register_record_type(Term type) { add_to(record_types, type); }

void register_name_type(Term type) { add_to(name_types, type); }

void register_binder_type(Term type) { add_to(binder_types, type); }

}  // namespace chrkanren
