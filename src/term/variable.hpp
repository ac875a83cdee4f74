// Logic variables.
#pragma once

#include <atomic>

#include "term/term.hpp"

namespace chrkanren {

// Which query made a variable. Zero is for the placeholders in rule heads. The variables
// of stores outlive their queries, and any thread may read them.
enum class Owner : std::uint16_t { none, stores };
inline constexpr unsigned owner_count = 1U << 12U;

// A variable's position along its branch of the search.
using Position = std::uint32_t;

// Owner and position in one number, so that one comparison tests both.
using Stamp = std::uint64_t;
inline Stamp stamp_of(Owner owner, Position position) {
  return static_cast<Stamp>(owner) << 32U | position;
}
inline Owner owner_of(Stamp stamp) { return static_cast<Owner>(stamp >> 32U); }

// Two words: a header, and what the variable's own branch last wrote into it, which is
// its value if it is bound and otherwise its constraints.
class Variable {
 public:
  [[gnu::always_inline]] static Term create(Stamp stamp,
                                            std::byte* memory = Heap::allocate(sizeof(Variable))) {
    return Term::object(new (memory)
                            Variable(stamp << stamp_shift | static_cast<Word>(tag_of<Variable>)));
  }
  [[gnu::always_inline]] static Term create_captured(Stamp stamp, std::byte* memory) {
    return Term::object(new (memory) Variable(stamp << stamp_shift | captured |
                                              static_cast<Word>(tag_of<Variable>)));
  }
  explicit Variable(Word header) : header_(header) {}

  Stamp stamp() const { return header_ >> stamp_shift; }
  Position position() const { return static_cast<Position>(stamp()); }

  Term content() const { return content_; }
  void set_content(Term content) { content_ = content; }
  bool is_bound() const { return has(bound); }
  void bind(Term value) {
    CHRKANREN_ASSERT(!is_bound() && value && value != Term::object(this));
    content_ = value;
    header_ |= bound;
  }

  void unbind(Term content) {
    content_ = content;
    header_ &= ~bound;
  }
  // Whether it has the same owner as `stamp`, and its content is right for every branch.
  bool is_as_it_seems(Stamp stamp) const { return agrees(stamp, overridden); }

  // The same, and nothing has been said or remembered about it.
  bool is_bare(Stamp stamp) const { return agrees(stamp, overridden | surveyed) && !content_; }

  // Whether some branch has put it in a trie. If none has, no branch need look there.
  bool is_overridden() const { return has(overridden); }
  void note_overridden() { raise(overridden); }
  // For a trail, while its branch runs alone and has no entry for the variable.
  void clear_overridden() { header_ &= ~overridden; }

  // Whether some term or some Scheme code may hold it. If not, it needs no occurs check.
  bool is_captured() const { return has(captured); }
  void note_captured() {
    if (!is_captured()) header_ |= captured;
  }

  // Whether something may have been remembered about a term that holds it.
  bool is_surveyed() const { return has(surveyed); }
  void note_surveyed() {
    if (!is_surveyed()) raise(surveyed);
  }

 private:
  static constexpr Word bound = 1U << 16U;
  static constexpr Word overridden = 1U << 17U;
  static constexpr Word captured = 1U << 18U;
  static constexpr Word surveyed = 1U << 19U;
  static constexpr unsigned stamp_shift = 20;

  bool agrees(Stamp stamp, Word forbidden) const {
    constexpr Word owner_bits = ~Word{0} << (stamp_shift + 32);
    return ((header_ ^ stamp << stamp_shift) & (owner_bits | forbidden)) == 0;
  }
  bool has(Word flag) const { return (header_ & flag) != 0; }
  void raise(Word flag) {
    if (owner_of(stamp()) == Owner::stores) [[unlikely]] {
      std::atomic_ref(header_).fetch_or(flag, std::memory_order_relaxed);
    } else {
      header_ |= flag;
    }
  }

  Word header_;
  Term content_;
};

// As far as the bindings go that hold in every branch which can see them.
[[gnu::always_inline]] inline Term follow_in_place(Term term) {
  while (term.is_variable() && term.variable().is_bound()) term = term.variable().content();
  return term;
}

// A term cannot hold the marks on its ground parts, but a variable that is bound to one can.
// Without it, each update of a large tree would have to check the rest of the tree again.
[[gnu::always_inline]] inline bool has_mark_to_lose(Term part) {
  return part.known_ground() && (part.is_pair() || part.is_vector() || part.is_struct());
}
[[gnu::always_inline]] inline Term keeping_mark(Term part, std::byte* memory) {
  const Term variable = Variable::create(0, memory);
  variable.variable().bind(part);
  return variable;
}

// Every term that goes into another term, or to Scheme, passes through here.
[[gnu::always_inline]] inline Term capture(Term term) {
  if (term.is_variable()) term.variable().note_captured();
  return term;
}

}  // namespace chrkanren
