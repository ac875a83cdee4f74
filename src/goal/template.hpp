// Terms with holes. One template can be built, unified with a term, or matched against one.
#pragma once

#include "goal/fixnums.hpp"
#include "goal/known.hpp"
#include "goal/natives.hpp"

namespace chrkanren {

struct Application;

// Two words. A run of pairs is one array of parts, so a list of any length is handled by a loop.
struct Template {
  enum class Kind : std::uint8_t {
    constant,
    slot,
    first,     // a slot's first occurrence: it takes whatever stands here, and needs no variable
    list,      // the cars of a run of pairs, then its tail
    compound,  // an example of the constructor, then the children
    external,  // read once in a query
    deferred,  // read again after Scheme code has run
    apply,
    branch,
    either,
    resolved,
    scanned,    // checked for groundness once, to spare many occurs checks
    memory,     // a new one, with room for `index` values
    remembered  // the slot of a memory, a position in it, and what gives the value the first time
  };

  Kind kind = Kind::constant;
  bool computes = false;   // may call Scheme
  bool reads = false;      // has the value of a Scheme variable, which may change
  bool is_closed = false;  // has only constants and slots
  Slot index = 0;          // of a slot or an external; otherwise the number of parts
  union {
    Term constant{};
    const Template* first_part;
    const Application* application;
  };

  static Template of_constant(Term value);
  static Template of_slot(Slot slot, Kind kind = Kind::slot) {
    return {.kind = kind, .is_closed = true, .index = slot, .constant = {}};
  }
  static Template of_parts(Kind kind, const Vec<Template>& parts);

  std::span<const Template> parts() const { return {first_part, index}; }
  const Template& part(std::size_t i) const { return first_part[i]; }
  const Template& last_part() const { return first_part[index - 1]; }
};

// One of a nest of native applications, which are evaluated in a row with a stack of results.
struct Calculation {
  static constexpr std::size_t most_in_a_row = 12;

  const Native* native;
  Slot name;  // the external that must still denote it
  bool is_binary;
  FixnumCase fixnum_case;
  std::array<Template, 2> operands;  // one that is an application has left its result on the stack
};

struct Application {
  Template procedure;
  Vec<Template> operands;
  const Form* form;
  const Native* native;
  Vec<Calculation> calculations{};  // if it needs nothing else
};

// Slots that are not known become first occurrences, and known from then on.
Template template_of(const Source& source, const Form& form, Known& known);
Template template_of_operator(const Source& source, const Form& form, Known& known);

inline const Template* compile_term(const Source& source, const Form& form, Known& known) {
  return make<Template>(template_of(source, form, known));
}

}  // namespace chrkanren
