// The instructions that put a term in a register.
#include "code/leaves.hpp"

namespace chrkanren {

// A bound variable is left out of a new term, so that groundness carries over to it.
Term as_part(const Substitution& substitution, Term term, Term avoided) {
  const Term value = substitution.walk(term).term;
  if (value.known_ground()) return value;
  if (value.is_variable()) return value == avoided ? Term() : capture(value);
  if (value.is_symbol()) return value.as_ground();
  if (!avoided || !avoided.variable().is_captured()) return value;
  const Term checked = occurs_check(substitution, avoided, term);
  return checked && checked.is_variable() ? value : checked;
}

namespace making {
namespace {

const Instruction* move(Evaluator& evaluator, const Instruction& self, Term* registers) {
  registers[self.a] = registers[self.b];
  return go(evaluator, self.next, registers);
}

const Instruction* put_constant(Evaluator& evaluator, const Instruction& self, Term* registers) {
  registers[self.a] = self.constant;
  return go(evaluator, self.next, registers);
}

[[gnu::noinline]] const Instruction* put_any_variable(Evaluator& evaluator, const Instruction& self,
                                                      Term* registers) {
  registers[self.a] = evaluator.unifier.substitution.fresh(*evaluator.heap);
  return self.next;
}

const Instruction* put_variable(Evaluator& evaluator, const Instruction& self, Term* registers) {
  Substitution& substitution = evaluator.unifier.substitution;
  std::array<std::byte*, 1> cell;
  if (!evaluator.heap->take_young(cell)) [[unlikely]] {
    return put_any_variable(evaluator, self, registers);
  }
  registers[self.a] = substitution.fresh_in(cell.front());
  return go(evaluator, self.next, registers);
}

[[gnu::noinline]] const Instruction* put_any_pair(Evaluator& evaluator, const Instruction& self,
                                                  Term* registers) {
  const auto side = [&](Leaf leaf, Register place) {
    return leaf == Leaf::constant ? self.constant
                                  : as_part(evaluator.unifier.substitution, registers[place], {});
  };
  const Term car = side(self.car, self.b);
  const Term cdr = side(self.cdr, self.c);
  registers[self.a] = cons_in(evaluator.heap->allocate_young(), car, cdr);
  return self.next;
}

struct PutPair {
  template <Leaf Car, Leaf Cdr>
  static const Instruction* handler(Evaluator& evaluator, const Instruction& self,
                                    Term* registers) {
    const Substitution& substitution = evaluator.unifier.substitution;
    Term car = Car == Leaf::constant ? self.constant : registers[self.b];
    Term cdr = Cdr == Leaf::constant ? self.constant : registers[self.c];
    std::array<std::byte*, 1> cell;
    if ((Car == Leaf::value && !is_harmless(substitution, car, {})) ||
        (Cdr == Leaf::value && !is_harmless(substitution, cdr, {})) ||
        !evaluator.heap->take_young(cell)) [[unlikely]] {
      return put_any_pair(evaluator, self, registers);
    }
    registers[self.a] = cons_in(cell.front(), car, cdr);
    return go(evaluator, self.next, registers);
  }
};

const Instruction* put_compound(Evaluator& evaluator, const Instruction& self, Term* registers) {
  Stack<Term, 8> children;
  for (const Operand& child : self.compound->children) {
    children.push(as_part(evaluator.unifier.substitution, child.value(registers), {}));
  }
  const Term made = self.compound->example.with_children(children.items());
  const bool is_ground = std::ranges::all_of(children.items(), &Term::known_ground);
  registers[self.a] = is_ground ? made.as_ground() : made;
  return self.next;
}

// For a narrated goal, whose observer wants to know which variables a term was made of.
const Instruction* put_verbatim(Evaluator& evaluator, const Instruction& self, Term* registers) {
  if (self.opcode == Opcode::put_pair) {
    const auto side = [&](Leaf leaf, Register place) {
      return leaf == Leaf::constant ? self.constant : capture(registers[place]);
    };
    registers[self.a] =
        cons_in(evaluator.heap->allocate_young(), side(self.car, self.b), side(self.cdr, self.c));
    return self.next;
  }
  Stack<Term, 8> children;
  for (const Operand& child : self.compound->children) {
    children.push(capture(child.value(registers)));
  }
  registers[self.a] = self.compound->example.with_children(children.items());
  return self.next;
}

const Instruction* put_external(Evaluator& evaluator, const Instruction& self, Term* registers) {
  const auto reading = static_cast<Reading>(self.d);
  Link::Entry& entry = evaluator.link->entry(self.b);
  if (entry.thunk && (reading != Reading::procedure || !entry.value)) {
    if (const Instruction* wait = wait_for_turn(evaluator, self)) return wait;
    if (entry.epoch < evaluator.extent.epoch()) evaluator.read(entry);
  }
  if (reading == Reading::term && !entry.is_scanned) [[unlikely]] {
    // Data enters through the query's own forms, which run few times. Elsewhere a large value is
    // left unmarked, or every little query would pay for its size.
    constexpr std::size_t budget = 2048;
    const bool is_query = evaluator.link->site->source.role == Source::Role::query;
    entry.value = noting_groundness(entry.value, is_query ? SIZE_MAX : budget);
    entry.is_scanned = true;
  }
  registers[self.a] = entry.value;
  return self.next;
}

[[gnu::noinline]] const Instruction* resolve_any(Evaluator& evaluator, const Instruction& self,
                                                 Term* registers) {
  registers[self.a] = evaluator.unifier.substitution.resolve(registers[self.b]);
  return self.next;
}

[[gnu::noinline]] const Instruction* resolve(Evaluator& evaluator, const Instruction& self,
                                             Term* registers) {
  const Term value = follow_in_place(registers[self.b]);
  if (!value.known_ground()) return resolve_any(evaluator, self, registers);
  registers[self.a] = value;
  return go(evaluator, self.next, registers);
}

const Instruction* resolve_in_place(Evaluator& evaluator, const Instruction& self,
                                    Term* registers) {
  return registers[self.a].known_ground() ? go(evaluator, self.next, registers)
                                          : resolve(evaluator, self, registers);
}

const Instruction* note_ground(Evaluator& /*evaluator*/, const Instruction& self, Term* registers) {
  registers[self.a] = noting_groundness(registers[self.b]);
  return self.next;
}

}  // namespace
}  // namespace making

Handler making_handler(const Instruction& instruction, Dialect dialect) {
  using namespace making;
  switch (instruction.opcode) {
    case Opcode::move: return move;
    case Opcode::put_constant: return put_constant;
    case Opcode::put_variable: return put_variable;
    case Opcode::put_pair:
      if (instruction.d != 0) return put_verbatim;
      return dialect.has_superinstructions ? for_leaves<PutPair>(instruction) : put_any_pair;
    case Opcode::put_compound: return instruction.d != 0 ? put_verbatim : put_compound;
    case Opcode::put_external: return put_external;
    case Opcode::resolve: return instruction.a == instruction.b ? resolve_in_place : resolve;
    default: return note_ground;
  }
}

}  // namespace chrkanren
