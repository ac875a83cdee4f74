#include "term/sequences.hpp"

#include "limits/meter.hpp"
#include "term/text.hpp"

namespace chrkanren::sequences {
namespace {

// A longer list may be circular, and Scheme can be interrupted.
constexpr Fixnum longest_list = 1 << 20;

Term after(Fixnum items_passed, Term result) {
  Meter::note_work(static_cast<std::size_t>(items_passed));
  return result;
}

bool is_same_object(Term a, Term b) { return a == b; }

// The first tail of `items` for whose car `Select` gives what is the `Same` as `key`.
template <Term (*Select)(Term), bool (*Same)(Term, Term)>
Term find(Term key, Term items) {
  Fixnum count = 0;
  for (; items.is_pair() && count < longest_list; items = items.cdr(), ++count) {
    const Term candidate = Select(items.car());
    if (!candidate || candidate.is_variable()) return {};
    if (Same(key, candidate)) return after(count, items);
  }
  return items.is_nil() ? after(count, Term::boolean(false)) : Term();
}

Term itself(Term a) { return a; }

template <Term (*Select)(Term)>
Term find_eq(Term key, Term items) {
  return key.is_unique() ? find<Select, is_same_object>(key, items) : Term();
}
template <Term (*Select)(Term)>
Term find_eqv(Term key, Term items) {
  return !key.is_fixnum() && key.is_number() ? find<Select, equal_atoms>(key, items)
                                             : find_eq<Select>(key, items);
}
template <Term (*Select)(Term)>
Term find_equal(Term key, Term items) {
  return key.is_string() ? find<Select, equal_atoms>(key, items) : find_eqv<Select>(key, items);
}

Term entry_of(Term tail) { return tail && tail.is_pair() ? tail.car() : tail; }

template <class Order>
Term compare_strings(Term a, Term b) {
  const auto left = narrow_text(a);
  const auto right = narrow_text(b);
  if (!left || !right) return {};
  const bool holds = Order{}(*left, *right);
  Meter::note_work(std::min(left->size(), right->size()));
  return Term::boolean(holds);
}

}  // namespace

Term length(Term items) {
  Fixnum count = 0;
  for (; items.is_pair() && count < longest_list; items = items.cdr()) ++count;
  return items.is_nil() ? after(count, Term::fixnum(count)) : Term();
}

Term list_ref(Term items, Term index) {
  if (!index.is_fixnum() || index.to_fixnum() < 0 || index.to_fixnum() > longest_list) return {};
  for (Fixnum left = index.to_fixnum(); left > 0 && items; --left) items = cdr(items);
  return after(index.to_fixnum(), car(items));
}

Term memq(Term key, Term items) { return find_eq<itself>(key, items); }
Term memv(Term key, Term items) { return find_eqv<itself>(key, items); }
Term member(Term key, Term items) { return find_equal<itself>(key, items); }
Term assq(Term key, Term entries) { return entry_of(find_eq<car>(key, entries)); }
Term assv(Term key, Term entries) { return entry_of(find_eqv<car>(key, entries)); }
Term assoc(Term key, Term entries) { return entry_of(find_equal<car>(key, entries)); }

Term vector_length(Term a) {
  return a.is_vector() ? Term::fixnum(static_cast<Fixnum>(a.arity())) : Term();
}

Term vector_ref(Term a, Term index) {
  if (!a.is_vector() || !index.is_fixnum()) return {};
  const auto position = static_cast<std::size_t>(index.to_fixnum());
  return position < a.arity() ? a.child(position) : Term();
}

Term string_length(Term a) { return a.is_string() ? Term(scm_string_length(a.scm())) : Term(); }
Term string_equal(Term a, Term b) { return compare_strings<std::equal_to<>>(a, b); }
Term string_less(Term a, Term b) { return compare_strings<std::less<>>(a, b); }
Term string_less_or_equal(Term a, Term b) { return compare_strings<std::less_equal<>>(a, b); }

}  // namespace chrkanren::sequences
