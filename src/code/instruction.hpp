// The register code that goals, heads and guards are compiled to, after the Warren Abstract Machine
// (Warren, 1983). Code is a graph without cycles: each instruction names its successors.
#pragma once

#include "goal/form.hpp"

namespace chrkanren {

class Evaluator;
struct Instruction;

// A relation's arguments arrive in its first registers.
using Register = std::uint32_t;

// How many turns a stream lets pass before it does anything.
using Delay = std::uint32_t;
// How many of the paper's binding streams enclose a point of the search.
using Level = std::uint32_t;

// The kinds of search inside a search, as a set: those around some point of the search.
enum class Enclosure : std::uint8_t {
  none = 0,
  depth_first = 1,
  attempt = 2,    // something else runs if it has no answer
  exhaustive = 4  // what follows depends on all of its answers
};
constexpr Enclosure operator|(Enclosure a, Enclosure b) {
  return static_cast<Enclosure>(static_cast<unsigned>(a) | static_cast<unsigned>(b));
}
constexpr bool includes(Enclosure set, Enclosure member) { return (set | member) == set; }

// `a` to `e` are the operands. An instruction goes on to `next`, unless its comment says otherwise.
enum class Opcode : std::uint8_t {
  // Making terms. The result goes to register `a`. With `d`, a pair or a compound keeps the
  // variables that are bound.
  move,          // register `b`
  put_constant,  // `constant`
  put_variable,
  put_pair,      // of the leaves `car` and `cdr`, which are in `b` and `c`
  put_compound,  // of the `Compound`
  put_external,  // the value of external `b`, read as `Reading` `d` says
  resolve,       // register `b`, with its bindings applied
  note_ground,   // register `b`, marked if it has no variable

  // Computing.
  apply,        // the `Application`, to `a`; or as a test, which goes to `other` if it is false
  branch,       // to `other` if register `a` is false
  await,        // to `other` if register `a`, `b` or `c` is an unbound variable
  make_memory,  // in `a`, with room for `b` values; see remember.hpp
  recall,       // value `c` of memory `b` to `a`, and go to `other`, if it has been remembered
  remember,     // register `a` as value `c` of memory `b`

  // Taking the term in register `a` apart. `mode` says what happens at an unbound variable.
  get_constant,   // it is `constant`
  get_value,      // it is the term in `b`
  get_variable,   // it is a new variable, for register `b`
  get_pair,       // it has the leaves `car` and `cdr`; for a variable, `other` writes the pair
  write_pair,     // like `put_pair`; the one that ends the term binds it, and goes to `other`
  get_compound,   // it has the constructor of `constant`
  get_child,      // its child `c` goes to register `b`
  get_arguments,  // a constraint's `a` arguments go to the `registers`

  // The built-in constraints, on registers `a` and `b`.
  disunify,
  absento,
  constrain,  // to the `Type`

  // The nodes of a decision tree. They go to `other` if the answer is not known yet.
  switch_on,  // the `Cases` of register `a`; a pair goes to `next`, with its parts in `b` and `c`
  compare,    // `a` with `b`: to `next` if they are identical, to `third` if they cannot unify

  // Control, which is the machine's. machine/start.cpp relates these to the paper.
  suspend,  // `a` times; clauses that are known to fail are then still owed `b` turns
  fork,     // after `a` turns: `next`, which suspends `b` times first, and `other`, `c` times
  either,   // every answer of `next`, then those of `other`
  push,     // `other` runs on each answer of `next`, `a` levels up
  attempt,  // `next`; on its answers `third`, `a` levels up; if it has none `other`; `b` if once
  within,   // `next`, inside the `Enclosure` `a`
  call,     // external `b`, or register `a` if `car` is a value, on `c` `registers`
  run,      // the goal in register `a`
  all_of,   // the list of goals in the first register; the second has their number
  one_of,   // likewise
  one_of_in_order,
  perform,  // a step of a relation that is written in C++
  settle,   // what a built-in goal left on the agenda, and proceed
  proceed,  // to the continuation
  fail,

  // The join of a rule's heads. rules/propagate/match.cpp relates these to the paper.
  find_partners,  // for the head after the `Stage`
  next_partner,   // its `a` arguments go to the `registers`; `b` are its `Rivals`
  misfit,         // the partner does not match its head
  check,  // the rule's clause `a` on registers `b` and `c`, with `d` new variables; else `other`

  // These stop the evaluator, and leave the rest to its caller.
  yield,   // to the scheduler
  accept,  // every head has a witness, and every guard holds
  reject
};

enum class Mode : std::uint8_t {
  unify,                // `==`
  unify_syntactically,  // `===`
  match,                // a head or a guard: it binds nothing, and a mismatch goes to `other`
  filter                // likewise, but it gives up rather than call Scheme
};

// One side of a pair.
enum class Leaf : std::uint8_t {
  part,      // its register takes it, or has it, as it is
  variable,  // a variable's first occurrence
  constant,
  value  // the term in its register
};

// How `put_external` reads a Scheme value.
enum class Reading : std::uint32_t {
  procedure,  // once in a query
  operand,    // again after Scheme code has run
  term        // likewise, and marked if it is ground
};

// The registers to save in order to run some code later. The first hold the `slots`.
struct Live {
  std::span<const Register> registers{};
  std::span<const Slot> slots{};
};

// A goal, which all its instructions share. A branch waits only at the start of one.
struct Point {
  Live live{};
  const Instruction* start = nullptr;
  // How far above the current continuation lies one that resumes after this built-in goal.
  Level levels = 0;

  // For views and backtraces.
  const Form* form = nullptr;
  Forms later{};               // the rest of its sequence, or the later clauses
  bool is_clause = false;      // so `later` are alternatives
  const Form* test = nullptr;  // of an attempt
};

// Runs an instruction, and perhaps some that follow it. Gives the one to run next.
using Handler = const Instruction* (*)(Evaluator&, const Instruction&, Term* registers);

struct Application;
struct Cases;
struct Compound;
struct Stage;
struct Step;

struct Instruction {
  Opcode opcode;
  Mode mode = Mode::unify;
  Leaf car = Leaf::part;
  Leaf cdr = Leaf::part;
  std::uint32_t a = 0;
  std::uint32_t b = 0;
  std::uint32_t c = 0;
  std::uint32_t d = 0;
  std::uint32_t e = 0;
  const Instruction* next = nullptr;
  const Instruction* other = nullptr;
  union {
    Term constant{};
    const Instruction* third;
    const Register* registers;
    const Application* application;
    const Cases* cases;
    const Compound* compound;
    const Type* type;
    const Stage* stage;
    const Step* step;
  };
  const Point* point = nullptr;
  Handler handler = nullptr;

  std::span<const Register> live() const { return point->live.registers; }
  bool stops() const { return opcode >= Opcode::yield; }
  bool matches() const { return mode >= Mode::match; }
};

extern const Instruction proceed_instruction;
extern const Instruction fail_instruction;

// A constant, or else the contents of a register.
struct Operand {
  Term constant;
  Register place = 0;

  Term value(const Term* registers) const { return constant ? constant : registers[place]; }
};

struct Compound {
  Term example;  // of the constructor
  Vec<Operand> children;
};

// What a query needs of the code that it runs. A site is compiled once for each dialect.
struct Dialect {
  bool has_decision_trees = true;
  bool has_superinstructions = true;
  bool has_equality_rules = false;   // on `==`
  bool rules_see_variables = false;  // one might match a new variable against a term
  bool rules_see_data = false;       // one might match on a pair or an atom
  bool is_narrated = false;          // then it has neither technique; see machine/narration.hpp

  static constexpr std::size_t count = 40;
  std::size_t number() const {
    const std::size_t techniques = (has_decision_trees ? 8 : 0) + (has_superinstructions ? 16 : 0);
    return (rules_see_variables ? 1 : 0) + (rules_see_data ? 2 : 0) + (has_equality_rules ? 4 : 0) +
           (is_narrated ? 32 : techniques);
  }
  // Whether handlers may take pairs and atoms at their face value.
  bool is_quick() const { return has_superinstructions && !rules_see_data; }
};

// The handler that suits an instruction, once its successors are known.
Handler handler_for(const Instruction& instruction, Dialect dialect);

}  // namespace chrkanren
