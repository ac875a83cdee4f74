// The instructions that evaluate Scheme expressions. An application has three tiers, each of which
// leaves what it cannot do to the next: arithmetic on fixnums, a native procedure, and Scheme.
#include "code/application.hpp"
#include "code/evaluator.hpp"
#include "term/arithmetic.hpp"

namespace chrkanren {
namespace computing {
namespace {

// A match sees a term through its bindings. Other code sees it as it was built.
[[gnu::always_inline]] inline Term as_seen(Evaluator& evaluator, const Instruction& self,
                                           Term term) {
  return term.is_variable() && self.matches() ? evaluator.consult_outermost(term) : term;
}

[[gnu::always_inline]] inline const Instruction* deliver(Evaluator& evaluator,
                                                         const Instruction& self, Term result) {
  if (self.other != nullptr) {
    return as_seen(evaluator, self, result).is_true() ? self.next : self.other;
  }
  evaluator.registers[self.a] = result;
  return self.next;
}

[[gnu::noinline]] const Instruction* apply(Evaluator& evaluator, const Instruction& self,
                                           Term* registers) {
  const Application& application = *self.application;
  const bool is_unread = application.name && !evaluator.link->entry(*application.name).value;
  if (is_unread && self.mode == Mode::filter) return application.undecided;
  if (const Instruction* wait = is_unread ? wait_for_turn(evaluator, self) : nullptr) return wait;
  const Term procedure = application.name ? evaluator.external(*application.name).value
                                          : registers[application.procedure];
  Stack<Term, 8> operands;
  for (const Operand& each : application.operands) {
    operands.push(as_seen(evaluator, self, each.value(registers)));
  }
  if (const Native* native = evaluator.uses_natives ? native_of(procedure) : nullptr) {
    if (native == application.native) evaluator.link->natives |= self.d;
    if (const Term result = native->apply(operands.items())) {
      return deliver(evaluator, self, result);
    }
  }
  if (self.mode == Mode::filter) return application.undecided;
  if (const Instruction* wait = wait_for_turn(evaluator, self)) return wait;
  return deliver(
      evaluator, self,
      evaluator.call(procedure, operands.items(), {application.form, self.point}, self.mode));
}

[[gnu::always_inline]] inline bool is_native(const Evaluator& evaluator, const Instruction& self) {
  return (evaluator.link->natives & self.d) != 0;
}

[[gnu::noinline]] const Instruction* apply_to_values(Evaluator& evaluator, const Instruction& self,
                                                     Term* registers) {
  const Application& application = *self.application;
  const Term first = as_seen(evaluator, self, application.operands.front().value(registers));
  const Term result =
      application.operands.size() == 1
          ? application.native->unary(first)
          : application.native->binary(
                first, as_seen(evaluator, self, application.operands.back().value(registers)));
  return result ? deliver(evaluator, self, result) : apply(evaluator, self, registers);
}

template <std::size_t Count>
[[gnu::noinline]] const Instruction* apply_native(Evaluator& evaluator, const Instruction& self,
                                                  Term* registers) {
  if (!is_native(evaluator, self)) return apply(evaluator, self, registers);
  const Application& application = *self.application;
  const Term first = application.operands[0].value(registers);
  const Term second = Count == 2 ? application.operands[1].value(registers) : first;
  if (self.matches() && (first.is_variable() || second.is_variable())) {
    return apply_to_values(evaluator, self, registers);
  }
  const Term result =
      Count == 1 ? application.native->unary(first) : application.native->binary(first, second);
  if (!result || result.is_variable()) return apply_to_values(evaluator, self, registers);
  if (self.other == nullptr) {
    registers[self.a] = result;
  } else if (!result.is_true()) {
    return go(evaluator, self.other, registers);
  }
  return go(evaluator, self.next, registers);
}

// Each gives nothing, or is not defined, where the native procedure has more to do.
Term in_range(Fixnum n) { return Term::fixnum(n).to_fixnum() == n ? Term::fixnum(n) : Term(); }
Term add(Fixnum x, Fixnum y) { return in_range(x + y); }
Term subtract(Fixnum x, Fixnum y) { return in_range(x - y); }
Term multiply(Fixnum x, Fixnum y) {
  Fixnum product = 0;
  return __builtin_mul_overflow(x, y, &product) ? Term() : in_range(product);
}
Term quotient(Fixnum x, Fixnum y) { return y > 0 ? Term::fixnum(x / y) : Term(); }
// `remainder` and `modulo` agree here. Many processors divide 32 bits much faster than 64.
Term remainder(Fixnum x, Fixnum y) {
  if (static_cast<Word>(x | y) >> 32U == 0 && y != 0) {
    return Term::fixnum(static_cast<std::uint32_t>(x) % static_cast<std::uint32_t>(y));
  }
  return x >= 0 && y > 0 ? Term::fixnum(x % y) : Term();
}
Term abs(Fixnum x, Fixnum /*unused*/) { return in_range(x < 0 ? -x : x); }
bool is_zero(Fixnum x, Fixnum /*unused*/) { return x == 0; }
template <class Order>
bool in_order(Fixnum x, Fixnum y) {
  return Order()(x, y);
}

// `Second` is where the second operand is. `Leaf::part` means that there is none.
template <auto Operation, Leaf Second>
const Instruction* on_fixnums(Evaluator& evaluator, const Instruction& self, Term* registers) {
  constexpr Handler otherwise = apply_native<(Second == Leaf::part ? 1 : 2)>;
  const Term first = registers[self.b];
  const Term second = Second == Leaf::value ? registers[self.c] : first;
  if (!first.is_fixnum() || !second.is_fixnum() || !is_native(evaluator, self)) [[unlikely]] {
    return otherwise(evaluator, self, registers);
  }
  const auto result =
      Operation(first.to_fixnum(),
                Second == Leaf::constant ? static_cast<std::int32_t>(self.c) : second.to_fixnum());
  if constexpr (std::is_same_v<decltype(result), const bool>) {
    if (!result) return go(evaluator, self.other, registers);
  } else {
    if (!result) [[unlikely]] {
      return otherwise(evaluator, self, registers);
    }
    registers[self.a] = result;
  }
  return go(evaluator, self.next, registers);
}

template <auto Operation>
Handler on_two_fixnums(const Instruction& instruction) {
  return instruction.cdr == Leaf::constant ? on_fixnums<Operation, Leaf::constant>
                                           : on_fixnums<Operation, Leaf::value>;
}

Handler unary_handler(const Instruction& instruction, Term (*native)(Term)) {
  const bool is_test = instruction.other != nullptr;
  if (instruction.car != Leaf::value) return apply_native<1>;
  if (native == arithmetic::abs && !is_test) return on_fixnums<abs, Leaf::part>;
  if (native == arithmetic::is_zero && is_test) return on_fixnums<is_zero, Leaf::part>;
  return apply_native<1>;
}

Handler binary_handler(const Instruction& each, Term (*native)(Term, Term)) {
  namespace scheme = arithmetic;
  if (each.car != Leaf::value || each.cdr == Leaf::part) return apply_native<2>;
  if (each.other == nullptr) {
    if (native == scheme::add) return on_two_fixnums<add>(each);
    if (native == scheme::subtract) return on_two_fixnums<subtract>(each);
    if (native == scheme::multiply) return on_two_fixnums<multiply>(each);
    if (native == scheme::quotient) return on_two_fixnums<quotient>(each);
    if (native == scheme::remainder) return on_two_fixnums<remainder>(each);
    if (native == scheme::modulo) return on_two_fixnums<remainder>(each);
  } else {
    if (native == scheme::equal) return on_two_fixnums<in_order<std::equal_to<>>>(each);
    if (native == scheme::less) return on_two_fixnums<in_order<std::less<>>>(each);
    if (native == scheme::greater) return on_two_fixnums<in_order<std::greater<>>>(each);
    if (native == scheme::less_or_equal) return on_two_fixnums<in_order<std::less_equal<>>>(each);
    if (native == scheme::greater_or_equal) {
      return on_two_fixnums<in_order<std::greater_equal<>>>(each);
    }
  }
  return apply_native<2>;
}

Handler application_handler(const Instruction& instruction, Dialect dialect) {
  const Native* native = instruction.application->native;
  const std::size_t count = instruction.application->operands.size();
  if (native == nullptr || !dialect.has_superinstructions) return apply;
  if (count == 1 && native->unary != nullptr) return unary_handler(instruction, native->unary);
  if (count == 2 && native->binary != nullptr) return binary_handler(instruction, native->binary);
  return apply;
}

const Instruction* branch(Evaluator& evaluator, const Instruction& self, Term* registers) {
  return as_seen(evaluator, self, registers[self.a]).is_true() ? self.next : self.other;
}

[[gnu::noinline]] const Instruction* await_any(Evaluator& evaluator, const Instruction& self,
                                               Term* registers) {
  for (const Register place : {self.a, self.b, self.c}) {
    registers[place] = evaluator.consult_outermost(registers[place]);
    if (registers[place].is_variable()) return self.other;
  }
  return self.next;
}

// `Count` of its registers are distinct.
template <std::size_t Count>
const Instruction* await(Evaluator& evaluator, const Instruction& self, Term* registers) {
  if (registers[self.a].is_variable() || (Count > 1 && registers[self.b].is_variable()) ||
      (Count > 2 && registers[self.c].is_variable())) {
    return await_any(evaluator, self, registers);
  }
  return go(evaluator, self.next, registers);
}

const Instruction* make_memory(Evaluator& /*evaluator*/, const Instruction& self, Term* registers) {
  registers[self.a] = Term::object(Collected<Term>().allocate(self.b));
  return self.next;
}

Term& memory_of(const Instruction& self, const Term* registers) {
  return std::bit_cast<Term*>(registers[self.b])[self.c];
}

// Another branch may be the first to reach the expression, by the time that this one's turn comes.
const Instruction* recall(Evaluator& evaluator, const Instruction& self, Term* registers) {
  const Term value = memory_of(self, registers);
  if (value) {
    registers[self.a] = value;
    return self.other;
  }
  const Instruction* wait = wait_for_turn(evaluator, self);
  return wait != nullptr ? wait : self.next;
}

const Instruction* remember(Evaluator& evaluator, const Instruction& self, Term* registers) {
  memory_of(self, registers) = registers[self.a];
  return go(evaluator, self.next, registers);
}

}  // namespace
}  // namespace computing

Handler computing_handler(const Instruction& instruction, Dialect dialect) {
  using namespace computing;
  switch (instruction.opcode) {
    case Opcode::apply: return application_handler(instruction, dialect);
    case Opcode::branch: return branch;
    case Opcode::await:
      if (instruction.b != instruction.c) return await<3>;
      return instruction.a != instruction.b ? await<2> : await<1>;
    case Opcode::make_memory: return make_memory;
    case Opcode::recall: return recall;
    default: return remember;
  }
}

}  // namespace chrkanren
