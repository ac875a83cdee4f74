// Quick handlers for equations. Each does a WAM `get` and the `unify` instructions of its leaves at
// once, for plain terms and bare variables. It changes nothing that matters until it is sure to
// succeed, so at any point it can leave the instruction to `unifying::run`.
#include "code/unifying.hpp"

namespace chrkanren::unifying {
namespace {

[[gnu::always_inline]] inline bool is_bare_and_young(const Evaluator& evaluator, Term term) {
  return evaluator.unifier.substitution.is_bare_and_young(term.variable());
}

[[gnu::noinline]] const Instruction* bind_old(Evaluator& evaluator, const Instruction& self,
                                              Term variable, Term value) {
  Unifier& unifier = evaluator.unifier;
  if (!unifier.substitution.is_bare(variable.variable()) || unifier.freeze != nullptr) {
    return run(evaluator, self, nullptr);
  }
  unifier.substitution.override(variable.variable(), value);
  return self.next;
}

// `value` is ready, and no variable.
[[gnu::always_inline]] inline const Instruction* bind(Evaluator& evaluator, const Instruction& self,
                                                      Term* registers, Term variable, Term value) {
  if (!is_bare_and_young(evaluator, variable)) return bind_old(evaluator, self, variable, value);
  variable.variable().bind(value);
  return go(evaluator, self.next, registers);
}

// For a constant that only `eq?` values equal.
const Instruction* get_atom(Evaluator& evaluator, const Instruction& self, Term* registers) {
  const Term term = follow_in_place(registers[self.a]);
  if (term == self.constant) return go(evaluator, self.next, registers);
  if (term.is_variable()) return bind(evaluator, self, registers, term, self.constant);
  return term.is_unique() || term.is_pair() ? &fail_instruction : run(evaluator, self, registers);
}

const Instruction* get_list(Evaluator& evaluator, const Instruction& self, Term* registers) {
  const Term term = follow_in_place(registers[self.a]);
  if (!term.is_variable()) return run(evaluator, self, registers);
  return bind(evaluator, self, registers, term, self.constant);
}

[[gnu::always_inline]] inline const Instruction* bind_to_term(Evaluator& evaluator,
                                                              const Instruction& self,
                                                              Term* registers, Term variable,
                                                              Term value) {
  if (may_have_rules(evaluator, value) ||
      !is_harmless(evaluator.unifier.substitution, value, variable)) {
    return run(evaluator, self, registers);
  }
  return bind(evaluator, self, registers, variable, value);
}

const Instruction* get_value(Evaluator& evaluator, const Instruction& self, Term* registers) {
  const Term left = follow_in_place(registers[self.a]);
  const Term right = follow_in_place(registers[self.b]);
  if (left.is_variable() != right.is_variable()) {
    return left.is_variable() ? bind_to_term(evaluator, self, registers, left, right)
                              : bind_to_term(evaluator, self, registers, right, left);
  }
  if (left != right || may_have_rules(evaluator, left)) return run(evaluator, self, registers);
  return go(evaluator, self.next, registers);
}

// Whether a first occurrence can take a term without asking the rules on `==`.
[[gnu::always_inline]] inline bool may_take(const Evaluator& evaluator, Term term) {
  term = follow_in_place(term);
  return term.is_variable() ? evaluator.unifier.substitution.is_as_it_seems(term)
                            : !may_have_rules(evaluator, term);
}

const Instruction* get_variable(Evaluator& evaluator, const Instruction& self, Term* registers) {
  if (!may_take(evaluator, registers[self.a])) return run(evaluator, self, registers);
  registers[self.b] = registers[self.a];
  return go(evaluator, self.next, registers);
}

// Whether a leaf unifies with a term without binding anything.
template <Leaf Kind>
[[gnu::always_inline]] inline bool takes(const Evaluator& evaluator, const Instruction& self,
                                         Register place, Term term, Term* registers) {
  if (Kind == Leaf::constant) {
    return term == self.constant || follow_in_place(term) == self.constant;
  }
  if (Kind == Leaf::value) {
    term = follow_in_place(term);
    return term == follow_in_place(registers[place]) && !may_have_rules(evaluator, term);
  }
  registers[place] = term;
  return Kind == Leaf::part || may_take(evaluator, term);
}

// Makes one pair of the value of `avoided`, or gives nothing. `stamps` are those of its variables.
template <Leaf Car, Leaf Cdr>
[[gnu::always_inline]] inline Term make_pair(Evaluator& evaluator, const Instruction& self,
                                             Term* registers, Term avoided,
                                             std::array<Stamp, 2> stamps) {
  constexpr std::array kinds{Car, Cdr};
  const std::array places{self.b, self.c};
  std::array<Term, 2> parts;
  bool is_ground = Car != Leaf::variable && Cdr != Leaf::variable;
#pragma GCC unroll 2
  for (std::size_t i = 0; i < 2; ++i) {
    if (kinds[i] == Leaf::variable) continue;
    parts[i] = kinds[i] == Leaf::constant ? self.constant : registers[places[i]];
    if (kinds[i] == Leaf::value &&
        !is_harmless(evaluator.unifier.substitution, parts[i], avoided)) {
      return {};
    }
    is_ground = is_ground && (kinds[i] == Leaf::constant || parts[i].known_ground());
  }
  std::array<std::byte*, 1> cell;
#pragma GCC unroll 2
  for (std::size_t i = 0; i < 2; ++i) {
    if (kinds[i] == Leaf::variable) {
      if (!evaluator.heap->take_young(cell)) return {};
      registers[places[i]] = parts[i] = Variable::create_captured(stamps[i], cell.front());
    } else if (kinds[i] != Leaf::constant && kinds[1 - i] != Leaf::constant && !is_ground &&
               has_mark_to_lose(parts[i])) {
      if (!evaluator.heap->take_young(cell)) return {};
      parts[i] = keeping_mark(parts[i], cell.front());
    }
  }
  if (!evaluator.heap->take_young(cell)) return {};
  const Term pair = pair_in(cell.front(), parts[0], parts[1]);
  return is_ground ? pair.as_ground() : pair;
}

struct WritePair {
  template <Leaf Car, Leaf Cdr>
  static const Instruction* handler(Evaluator& evaluator, const Instruction& self,
                                    Term* registers) {
    const Evaluator::Writing& writing = evaluator.writing;
    const Term avoided = writing.avoided;
    if (!avoided) return run(evaluator, self, registers);
    const Term made = make_pair<Car, Cdr>(evaluator, self, registers, avoided,
                                          {writing.stamps + self.d, writing.stamps + self.e});
    if (!made) return run(evaluator, self, registers);
    if (self.a != writing.place) {
      registers[self.a] = made;
      return go(evaluator, self.next, registers);
    }
    if (!is_bare_and_young(evaluator, avoided)) return end_writing(evaluator, self, made);
    avoided.variable().bind(made);
    return go(evaluator, self.other, registers);
  }
};

// `IsFlat` if its write stream is one instruction, which it then does itself.
template <bool IsFlat>
struct GetPair {
  template <Leaf Car, Leaf Cdr>
  static const Instruction* handler(Evaluator& evaluator, const Instruction& self,
                                    Term* registers) {
    const Term term = follow_in_place(registers[self.a]);
    if (!term.is_pair()) {
      return term.is_variable() ? write<Car, Cdr>(evaluator, self, registers, term)
                                : run(evaluator, self, registers);
    }
    const Term cdr = term.cdr();
    if (!takes<Car>(evaluator, self, self.b, term.car(), registers) ||
        !takes<Cdr>(evaluator, self, self.c, cdr, registers)) {
      return run(evaluator, self, registers);
    }
    return go(evaluator, self.next, registers);
  }

  template <Leaf Car, Leaf Cdr>
  [[gnu::noinline]] static const Instruction* write(Evaluator& evaluator, const Instruction& self,
                                                    Term* registers, Term variable) {
    Substitution& substitution = evaluator.unifier.substitution;
    if (IsFlat && is_bare_and_young(evaluator, variable)) {
      constexpr Leaf car = Car == Leaf::part ? Leaf::variable : Car;
      constexpr Leaf cdr = Cdr == Leaf::part ? Leaf::variable : Cdr;
      constexpr Position in_car = car == Leaf::variable ? 1 : 0;
      const Stamp first = substitution.next_stamp();
      const Term made =
          make_pair<car, cdr>(evaluator, self, registers, variable, {first, first + in_car});
      if (!made) return run(evaluator, self, registers);
      substitution.skip_stamps(in_car + (cdr == Leaf::variable ? 1 : 0));
      variable.variable().bind(made);
      return go(evaluator, self.next, registers);
    }
    if (!substitution.is_bare(variable.variable())) return run(evaluator, self, registers);
    begin_writing(evaluator, self, variable, variable);
    return go(evaluator, self.other, registers);
  }
};

}  // namespace

Handler superinstruction_for(const Instruction& instruction) {
  switch (instruction.opcode) {
    case Opcode::get_constant:
      if (instruction.constant.is_unique()) return get_atom;
      return instruction.constant.is_pair() ? get_list : run;
    case Opcode::get_value: return get_value;
    case Opcode::get_variable: return get_variable;
    case Opcode::get_pair:
      return instruction.other->a == instruction.a ? for_leaves<GetPair<true>>(instruction)
                                                   : for_leaves<GetPair<false>>(instruction);
    case Opcode::write_pair: return for_leaves<WritePair>(instruction);
    default: return run;
  }
}

}  // namespace chrkanren::unifying
