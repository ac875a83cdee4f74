// The `get` instructions of a rule's heads. They bind no variable: one that is in the way makes the
// match fail, and counts as consulted.
#include "code/leaves.hpp"

namespace chrkanren {
namespace matching {
namespace {

[[gnu::noinline]] bool same_compounds(Evaluator& evaluator, Term a, Term b) {
  return congruent(evaluator.unifier.substitution, a, b, claim_nothing,
                   [&](Walked variable, Term other) {
                     evaluator.consult_outermost(variable.term);
                     evaluator.consult_outermost(other);
                     return false;
                   });
}

[[gnu::always_inline]] inline bool same(Evaluator& evaluator, Term a, Term b) {
  a = evaluator.unifier.walk(a).term;
  b = evaluator.unifier.walk(b).term;
  if (a == b) return true;
  if (a.is_variable() || b.is_variable()) {
    if (evaluator.consulted == nullptr) return false;
    evaluator.consult_whole(a.is_variable() ? a : Term::nil());
    evaluator.consult_whole(b.is_variable() ? b : Term::nil());
    return false;
  }
  return !a.is_unique() && !b.is_unique() && same_compounds(evaluator, a, b);
}

template <Leaf Wanted>
[[gnu::always_inline]] inline Term wanted(const Instruction& self, Register place,
                                          const Term* registers) {
  return Wanted == Leaf::constant ? self.constant : registers[place];
}

template <Leaf Wanted>
[[gnu::noinline]] const Instruction* get_any(Evaluator& evaluator, const Instruction& self,
                                             Term* registers) {
  const bool fits = same(evaluator, wanted<Wanted>(self, self.b, registers), registers[self.a]);
  return go(evaluator, fits ? self.next : self.other, registers);
}

template <Leaf Wanted>
const Instruction* get(Evaluator& evaluator, const Instruction& self, Term* registers) {
  Term term = registers[self.a];
  Term other = wanted<Wanted>(self, self.b, registers);
  if (term == other) return go(evaluator, self.next, registers);
  term = follow_in_place(term);
  if (Wanted == Leaf::value) other = follow_in_place(other);
  if (term == other) return go(evaluator, self.next, registers);
  // Two terms that differ as words differ for good, unless they are alike or have bindings to come.
  const auto is_settled = [&](Term each) __attribute__((always_inline)) {
    return evaluator.consulted == nullptr && evaluator.unifier.substitution.is_as_it_seems(each);
  };
  const bool has_variable = term.is_variable() || (Wanted == Leaf::value && other.is_variable());
  const bool differs = has_variable ? (!term.is_variable() || is_settled(term)) &&
                                          (!other.is_variable() || is_settled(other))
                                    : other.is_unique() || term.is_unique();
  return differs ? go(evaluator, self.other, registers)
                 : get_any<Wanted>(evaluator, self, registers);
}

[[gnu::noinline]] const Instruction* get_any_pair(Evaluator& evaluator, const Instruction& self,
                                                  Term* registers) {
  const auto fits = [&](Leaf leaf, Register place, Term part) {
    if (leaf == Leaf::part) return static_cast<bool>(registers[place] = part);
    return same(evaluator, leaf == Leaf::constant ? self.constant : registers[place], part);
  };
  const Term term = evaluator.consult_outermost(registers[self.a]);
  return term.is_pair() && fits(self.car, self.b, term.car()) && fits(self.cdr, self.c, term.cdr())
             ? self.next
             : self.other;
}

struct GetPair {
  template <Leaf Kind>
  [[gnu::always_inline]] static bool fits(const Instruction& self, Register place, Term part,
                                          Term* registers) {
    if (Kind != Leaf::part) return wanted<Kind>(self, place, registers) == part;
    registers[place] = part;
    return true;
  }

  template <Leaf Car, Leaf Cdr>
  static const Instruction* handler(Evaluator& evaluator, const Instruction& self,
                                    Term* registers) {
    const Term term = follow_in_place(registers[self.a]);
    if (!term.is_pair()) {
      return term.is_variable() ? get_any_pair(evaluator, self, registers) : self.other;
    }
    const Term car = term.car();
    const Term cdr = term.cdr();
    if (!fits<Car>(self, self.b, car, registers)) {
      const bool clashes = car.is_unique() && wanted<Car>(self, self.b, registers).is_unique();
      return clashes ? self.other : get_any_pair(evaluator, self, registers);
    }
    if (!fits<Cdr>(self, self.c, cdr, registers)) return get_any_pair(evaluator, self, registers);
    return go(evaluator, self.next, registers);
  }
};

const Instruction* get_compound(Evaluator& evaluator, const Instruction& self, Term* registers) {
  registers[self.a] = evaluator.consult_outermost(registers[self.a]);
  return self.constant.same_constructor(registers[self.a]) ? self.next : self.other;
}

const Instruction* get_child(Evaluator& evaluator, const Instruction& self, Term* registers) {
  registers[self.b] = registers[self.a].child(self.c);
  return go(evaluator, self.next, registers);
}

// A `Count` of zero stands for any.
template <std::size_t Count>
const Instruction* get_arguments(Evaluator& evaluator, const Instruction& self, Term* registers) {
  const Term* arguments = evaluator.arguments;
  const Register* places = self.registers;
  const std::size_t count = Count > 0 ? Count : self.a;
#pragma GCC unroll 8
  for (std::size_t i = 0; i < count; ++i) registers[places[i]] = arguments[i];
  return go(evaluator, self.next, registers);
}

}  // namespace
}  // namespace matching

Handler matching_handler(const Instruction& instruction) {
  using namespace matching;
  constexpr std::array by_count{get_arguments<0>, get_arguments<1>, get_arguments<2>,
                                get_arguments<3>, get_arguments<4>, get_arguments<5>,
                                get_arguments<6>};
  switch (instruction.opcode) {
    case Opcode::get_constant: return get<Leaf::constant>;
    case Opcode::get_value: return get<Leaf::value>;
    case Opcode::get_pair: return for_leaves<GetPair>(instruction);
    case Opcode::get_compound: return get_compound;
    case Opcode::get_child: return get_child;
    default: return by_count.at(instruction.a < by_count.size() ? instruction.a : 0);
  }
}

}  // namespace chrkanren
