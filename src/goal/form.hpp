// What the macros hand over: a source site, lowered to data. engine/lower.scm gives the format.
#pragma once

#include "goal/operator.hpp"

namespace chrkanren {

// A variable of a site, and the register that holds it.
using Slot = std::uint32_t;
// Ascending, without repeats.
using Slots = Vec<Slot>;
Slots merged(const Slots& a, const Slots& b);

struct Form {
  enum class Kind : std::uint8_t {
    slot,
    quote,
    external,
    pair,      // the cars of a run of pairs, then its tail
    compound,  // with the constructor of `datum`
    call,      // operator, arguments
    branch,    // test, consequent, alternative
    either,
    resolved,
    let,    // slot, value, body
    fresh,  // compound of slots, body
    all,
    conde,
    conda,
    condu,
    scheme,
    ground,
    equation,
    entailed,
    within,     // the name of a kind of search, a goal
    memory,     // with room for `index` values; see remember.hpp
    remembered  // a memory, a position in it, a term
  };

  Kind kind;
  Slot index = 0;  // of a slot or an external
  Term datum{};    // a constant, or a call's (line . column)
  Vec<const Form*> parts{};
  Slots uses{};

  static const Form* slot(Slot index);
  static const Form* constant(Term value);
  static const Form* combine(Kind kind, Vec<const Form*> parts, Term datum = {});

  const Form& part(std::size_t i) const { return *parts[i]; }
  std::span<const Form* const> parts_from(std::size_t i) const {
    return std::span(parts).subspan(i);
  }
};

using Forms = std::span<const Form* const>;

// A Scheme value that a site mentions.
struct External {
  enum class Kind : std::uint8_t {
    lexical,
    closure,   // evaluates a form that the macros could not lower
    deferred,  // given as a thunk, since it may be defined or redefined later
    builtin    // a global that denoted `builtin` when the site was expanded
  };
  Kind kind;
  Term name;
  Builtin builtin;
};

// Whether the names that were built-in when a site was expanded still have those values.
bool builtins_are_intact(Term site, Term externals);

class Source {
 public:
  enum class Role : std::uint8_t { query, goal, relation, rule };

  // If `trust_builtins` is false, the program has redefined one of them.
  Source(Term site, bool trust_builtins);

  static Term name_in(Term site) { return site.child(1); }
  static std::size_t parameter_count_in(Term site) { return site.child(3).to_fixnum(); }

  Role role;
  Term name;  // of a relation; for a rule, its position
  std::size_t parameter_count;
  Vec<External> externals;
  const Form* body;

  // A goal site runs with many sets of lexical values, so it keeps them in slots of their own.
  bool keeps_in_slot(const External& external) const {
    return role == Role::goal && external.kind <= External::Kind::closure;
  }
  Slot slot_of_external(std::size_t index) const {
    return static_cast<Slot>(slot_names_.arity() + index);
  }
  Slot memory_slot() const { return slot_of_external(role == Role::goal ? externals.size() : 0); }
  std::size_t slot_count() const { return memory_slot() + 1; }

  Builtin builtin_of(const Form& form) const;
  bool combines_goals(const Form& call) const;
  bool calls_closure(const Form& call) const;
  // The name by which a form is known, or nothing.
  Term name_of(const Form& form) const;
  // The form roughly as the user wrote it, with the value of each slot that has one in `values`.
  Term describe(const Form& form, Terms values = {}) const;
  // (file line . column), or (file . #f). It is the site's own, unless `form` is a call.
  Term location_of(const Form& form) const {
    return cons(file_, form.kind == Form::Kind::call ? form.datum : place_);
  }
  // "file:line:column: in FORM: ", to begin a message.
  Term place_of(const Form& form) const;

 private:
  const Form* parse(Term datum, int depth) const;
  const Form* parse_call(Term place, Vec<const Form*> parts) const;

  Term file_;
  Term place_;  // (line . column), if known
  Term slot_names_;
  bool trust_builtins_;
};

}  // namespace chrkanren
