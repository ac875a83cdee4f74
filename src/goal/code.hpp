// Compiled goals.
#pragma once

#include "goal/template.hpp"

namespace chrkanren {

class Branch;
class Evaluator;
struct Instruction;
struct Switch;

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

// A test, which changes nothing, of whether one of a clause's first goals can succeed.
struct Probe {
  enum class Kind : std::uint8_t { unifies, has_sort, differs };
  Kind kind;
  Sort sort;
  bool is_first;      // no goal before it could wake a constraint
  bool keeps_walked;  // the subject's register may be replaced by its value
  Slot subject;
  Template shape;  // a first occurrence or an external stands for a part that cannot be tested
};

// Runs an instruction, if that is simple, and gives the next one; otherwise null.
using Shortcut = const Instruction* (*)(Evaluator&, const Instruction&);

struct Instruction {
  enum class Opcode : std::uint8_t {
    // These go on to `next` at once, or fail.
    unify,  // the pattern `right` with the term `left`
    unify_syntactically,
    disunify,
    absento,
    constrain,  // `left` to `type`
    assign,     // `left` to `slots`
    create,     // a variable for each of `slots`
    branch,     // to `other` if `left` is false
    push,       // `other` runs on each answer of `next`
    select,     // one of `cases`, or else `other`
    // These may end the turn.
    suspend,
    choose,   // among the clauses from `other` on
    clause,   // `next` is its body and `other` the following clause
    either,   // every answer of `next`, then those of `other`
    attempt,  // `next`; on its answers `resume`, and if it has none `other`
    within,   // `next`, inside `enclosure`
    call,     // `left` on `arguments`
    run,      // the goal that `left` gives
    all_of,   // the list of goals in the first register; the second has their number
    one_of,   // likewise
    one_of_in_order,
    perform,  // a goal that is written in C++
    proceed,  // to the continuation
    fail,
    yield  // to the scheduler
  };

  Opcode opcode;
  bool awaits_turn = false;  // someone could notice if it ran early
  bool once = false;         // an attempt keeps only its first answer
  bool is_in_rule = false;
  Delay delay = 0;
  Shortcut shortcut = nullptr;
  const Instruction* next = nullptr;
  Template left{};
  Template right{};
  const Instruction* other = nullptr;
  Live live{};
  // How far above the current continuation lies one that resumes after this instruction.
  Level levels = 0;
  // The turns of the clauses between this one and `other`, which are known to fail.
  Delay doomed = 0;
  const Switch* cases = nullptr;
  std::size_t arity = 0;
  Vec<Template> arguments{};
  Vec<Probe> probes{};
  Slots slots{};  // of a call, its arguments, if they are nothing else
  Slots reads{};  // the externals of the Scheme variables that it reads
  bool computes = false;
  const Instruction* resume = nullptr;
  const Type* type = nullptr;
  Enclosure enclosure = Enclosure::none;
  const Instruction* (*perform)(Branch&, const Instruction&) = nullptr;
  const Form* form = nullptr;
};

extern const Instruction proceed_instruction;
extern const Instruction fail_instruction;

// `known` are the slots that have values on entry.
const Instruction* compile_goal(const Source& source, const Form& goal, Known known);
// The same for a rule's body, which sees the values that its variables had at the match.
const Instruction* compile_body(const Source& source, const Form& goal, Known known);

// What can be learnt about a clause from the slots that are known before it starts.
Vec<Probe> probes_for(const Instruction* body, const Known& known, const Slots& inspected);

inline bool is_testable(const Template& shape) {
  return shape.kind != Template::Kind::first && shape.kind != Template::Kind::external;
}

}  // namespace chrkanren
