// Scheme values as terms.
#pragma once

#include <libguile.h>

#include <bit>
#include <cstdint>
#include <optional>
#include <string_view>

#include "heap/heap.hpp"
#include "heap/tag.hpp"

namespace chrkanren {

static_assert(std::endian::native == std::endian::little,
              "a tag is read from a word's first bytes");

class Variable;

using Hash = std::uint64_t;
using Fixnum = std::intptr_t;

inline Hash mix(Hash seed, Word word) {
  const auto product =
      static_cast<__uint128_t>((seed ^ word) + 0x2545f4914f6cdd1dU) * 0x9e3779b97f4a7c15U;
  return static_cast<Hash>(product) ^ static_cast<Hash>(product >> 64U);
}

enum class Shape : std::uint8_t { variable, pair, vector, record, atom };

// A Scheme value, or nothing. The low bit, which Guile leaves clear, says that the value is known
// to contain no variable. Parts inherit it, so ground data is scanned at most once.
class Term {
 public:
  constexpr Term() = default;
  explicit Term(SCM value) : bits_(SCM_UNPACK(value)) {}
  template <class T>
  static Term object(const T* pointer) {
    return from_bits(reinterpret_cast<Word>(pointer));
  }
  static Term nil() { return Term(SCM_EOL); }
  static Term boolean(bool value) { return Term(scm_from_bool(value)); }
  static Term fixnum(Fixnum value) { return Term(SCM_I_MAKINUM(value)); }
  static Term symbol(std::string_view name);
  static Term string(std::string_view text);

  explicit operator bool() const { return bits_ != 0; }
  SCM scm() const { return SCM_PACK(identity()); }
  Word identity() const { return bits_ & ~ground_bit; }
  // Scheme's `eq?`.
  friend bool operator==(Term a, Term b) { return (a.bits_ ^ b.bits_) <= ground_bit; }

  bool known_ground() const { return (bits_ & (immediate_bits | ground_bit)) != 0; }
  Term as_ground() const {
    CHRKANREN_ASSERT(starts_without_variables());
    return from_bits(bits_ | ground_bit);
  }

  bool is_immediate() const { return (bits_ & immediate_bits) != 0; }
  [[gnu::always_inline]] bool is_variable() const {
    return !known_ground() && *reinterpret_cast<const Tag*>(bits_) == tag_of<Variable>;
  }
  [[gnu::always_inline]] bool is_pair() const { return !is_immediate() && (word(0) & 1U) == 0; }
  bool is_vector() const { return has_type(scm_tc7_vector); }
  [[gnu::always_inline]] bool is_symbol() const { return has_type(scm_tc7_symbol); }
  bool is_string() const { return has_type(scm_tc7_string); }
  bool is_number() const { return is_fixnum() || has_type(scm_tc7_number); }
  bool is_fixnum() const { return SCM_I_INUMP(scm()); }
  bool is_nil() const { return scm_is_null(scm()); }
  bool is_true() const { return scm_is_true(scm()); }
  bool is_boolean() const { return scm_is_bool(scm()); }
  bool is_procedure() const { return scm_is_true(scm_procedure_p(scm())); }
  bool is_struct() const { return SCM_STRUCTP(scm()); }
  bool is_record() const { return is_struct() && is_registered(); }
  bool is_name() const;
  bool is_binder() const;
  bool is_compound() const { return is_pair() || is_vector() || is_record(); }
  // Whether only `eq?` values are `equal?` to this one.
  [[gnu::always_inline]] bool is_unique() const { return is_immediate() || is_symbol(); }
  Shape shape() const;

  Fixnum to_fixnum() const { return SCM_I_INUM(scm()); }
  Variable& variable() const { return *reinterpret_cast<Variable*>(bits_); }
  template <class T>
  T* as() const {
    return !is_immediate() && tag() == tag_of<T> ? reinterpret_cast<T*>(identity()) : nullptr;
  }

  // Parts of a compound term.
  Term car() const { return part(0); }
  Term cdr() const { return part(1); }
  std::size_t arity() const;
  Term child(std::size_t index) const { return part(is_pair() ? index : index + 1); }

  // Whether this compound term and `other` differ at most in their children.
  bool same_constructor(Term other) const {
    if (is_pair() || other.is_pair()) return is_pair() && other.is_pair();
    return other.is_compound() && constructor() == other.constructor();
  }
  // A word that is equal for compound terms with the same constructor.
  Word constructor() const;
  // A term with this one's constructor and the given children.
  Term with_children(std::span<const Term> children) const;

  // Without a mark, whatever its parts.
  [[gnu::always_inline]] friend Term pair_in(std::byte* memory, Term car, Term cdr) {
    return object(new (memory) std::array<Word, 2>{car.identity(), cdr.identity()});
  }
  [[gnu::always_inline]] friend Term cons_in(std::byte* memory, Term car, Term cdr) {
    const Term pair = pair_in(memory, car, cdr);
    return car.known_ground() && cdr.known_ground() ? pair.as_ground() : pair;
  }
  [[gnu::always_inline]] friend Term cons(Term car, Term cdr) {
    return cons_in(Heap::allocate(2 * sizeof(Word)), car, cdr);
  }

 private:
  static constexpr Word ground_bit = 1;
  static constexpr Word immediate_bits = 6;

  static Term from_bits(Word bits) {
    Term term;
    term.bits_ = bits;
    return term;
  }
  Word word(std::size_t index) const { return reinterpret_cast<const Word*>(identity())[index]; }
  Tag tag() const { return static_cast<Tag>(word(0)); }
  Term part(std::size_t index) const { return from_bits(word(index) | (bits_ & ground_bit)); }
  [[gnu::always_inline]] bool has_type(Word type) const {
    return !is_immediate() && (word(0) & 0x7fU) == type;
  }
  bool is_registered() const;
  bool starts_without_variables() const;

  Word bits_ = 0;
};

using Terms = std::span<const Term>;

struct TermPair {
  Term left;
  Term right;
  friend bool operator==(TermPair, TermPair) = default;
};

// Makes a list from the front.
class ListBuilder {
 public:
  ListBuilder() = default;
  ListBuilder(const ListBuilder&) = delete;
  ListBuilder& operator=(const ListBuilder&) = delete;

  [[gnu::always_inline]] void add(Term item) {
    auto* pair = make<Pair>(item.identity(), Word{0});
    *std::exchange(end_, &pair->cdr) = reinterpret_cast<Word>(pair);
    is_ground_ &= item.known_ground();
  }
  [[gnu::always_inline]] Term end_with(Term tail) {
    *end_ = tail.identity();
    const auto list = std::bit_cast<Term>(first_);
    return is_ground_ && tail.known_ground() ? list.as_ground() : list;
  }

 private:
  struct Pair {
    Word car;
    Word cdr;
  };
  Word first_ = 0;
  Word* end_ = &first_;
  bool is_ground_ = true;
};

Term list_of(Terms items, Term tail = Term::nil());
template <class... Items>
Term list(Items... items) {
  return list_of(std::array<Term, sizeof...(items)>{items...});
}
Vec<Term> items_of(Term list);
// Nothing, unless it is a proper list.
std::optional<std::size_t> length_of(Term list);
Term vector_of(Terms items);

bool equal_contents(Term a, Term b);
// Scheme's `equal?`, on terms of which at least one is an atom.
inline bool equal_atoms(Term a, Term b) {
  if (a == b) return true;
  if (a.is_unique() || b.is_unique() || a.is_compound() || b.is_compound()) return false;
  return equal_contents(a, b);
}

// Makes instances of a record type compound.
void register_record_type(Term type);
// Makes them names too: a name's variables are its identity, which copying a term does not change.
void register_name_type(Term type);
// Or binders: the name in the first field is bound in the others.
void register_binder_type(Term type);

}  // namespace chrkanren
