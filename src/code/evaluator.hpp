// What instructions work on: the registers, the bindings, and the Scheme values of the running
// site.
#pragma once

#include "code/link.hpp"
#include "state/unifier.hpp"

namespace chrkanren {

class Machine;
class Matcher;

class Evaluator {
 public:
  Evaluator(Extent& extent, const Unifier& start, bool uses_natives)
      : unifier(start), heap(&extent.heap()), extent(extent), uses_natives(uses_natives) {}

  Unifier unifier;
  Link* link = nullptr;
  std::span<Term> registers;
  Heap* heap;  // the extent's
  Extent& extent;
  // For the instructions that they define.
  Machine* machine = nullptr;
  Matcher* matcher = nullptr;
  const bool uses_natives;

  // Runs up to an instruction that stops it, and gives that.
  [[gnu::always_inline]] const Instruction& run(const Instruction* instruction) {
    do {
      instruction = instruction->handler(*this, *instruction, registers.data());
    } while (!instruction->stops());
    return *instruction;
  }

  // There are two banks of registers. The spare one takes the arguments of a constraint, or of a
  // call that is about to swap the banks.
  [[gnu::always_inline]] std::span<Term> spare_registers(std::size_t needed) {
    if (registers.size() < needed) [[unlikely]] {
      grow_registers(needed);
    }
    return {spare_, registers.size()};
  }
  // Each bank has at least `fewest_registers`.
  Term* first_spare_register() const { return spare_; }
  static constexpr std::size_t fewest_registers = 15;
  void swap_registers() { registers = {std::exchange(spare_, registers.data()), registers.size()}; }

  // The arguments of the constraint that a head is being matched against.
  const Term* arguments = nullptr;

  // If set, collects the terms whose variables could change the result of a match.
  Vec<Term>* consulted = nullptr;
  [[gnu::always_inline]] Term consult_outermost(Term term) {
    if (!term.is_variable()) return term;
    term = unifier.walk(term).term;
    if (consulted != nullptr && term.is_variable()) consulted->push_back(term);
    return term;
  }
  void consult_whole(Term term) const {
    if (consulted != nullptr && !term.known_ground()) consulted->push_back(term);
  }

  // The term that `write_pair` instructions are making.
  struct Writing {
    Term subject;  // what it will be unified with
    Term avoided;  // the subject, if that is a variable which can just be bound
    Register place;
    Stamp stamps;  // of its variables, less their positions in the pattern
  };
  Writing writing{};

  // For an error's report: the form that is being left to Scheme, or refused, and its goal.
  struct Suspect {
    const Form* form = nullptr;
    const Point* point = nullptr;
  };
  Suspect suspect;

  Link::Entry& external(Slot index) {
    Link::Entry& entry = link->entry(index);
    if (!entry.value) [[unlikely]] {
      read(entry);
    }
    return entry;
  }
  void read(Link::Entry& deferred) const;

  // Calls Scheme. In a match, the procedure sees its arguments resolved.
  Term call(Term procedure, Terms operands, Suspect caller, Mode mode = Mode::unify);

 private:
  void grow_registers(std::size_t needed);

  Term* spare_ = nullptr;
};

// Each handler ends by going to the next, as a jump. Without that optimisation it returns instead.
[[gnu::always_inline]] inline const Instruction* go(Evaluator& evaluator, const Instruction* next,
                                                    Term* registers) {
#ifdef __OPTIMIZE__
  return next->handler(evaluator, *next, registers);
#else
  return static_cast<void>(evaluator), static_cast<void>(registers), next;
#endif
}

// The handlers, by the groups of `Opcode`.
Handler making_handler(const Instruction& instruction, Dialect dialect);
Handler computing_handler(const Instruction& instruction, Dialect dialect);
Handler matching_handler(const Instruction& instruction);
Handler unifying_handler(const Instruction& instruction, Dialect dialect);
Handler deciding_handler(const Instruction& instruction, Dialect dialect);
const Instruction* stop(Evaluator& evaluator, const Instruction& self, Term* registers);

// The matcher of rules defines this.
Handler joining_handler(const Instruction& instruction);

// The machine defines the rest.
Handler control_handler(const Instruction& instruction, Dialect dialect);
// Null if the branch's turn has come, so that it may do what someone could notice. Otherwise the
// goal starts again in that turn.
const Instruction* wait_for_turn(Evaluator& evaluator, const Instruction& instruction);
// Takes up the agenda that a built-in goal has left, and then goes on to `next`.
const Instruction* propagate_after(Evaluator& evaluator, const Point& goal,
                                   const Instruction& next);
// Whether failing a clause early skips no firing, whatever its first goals would bind.
bool has_no_rules_to_wake(const Evaluator& evaluator);

}  // namespace chrkanren
