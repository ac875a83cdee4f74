// A predicate guard made only of native procedures, as straight-line code on registers.
#pragma once

#include "rules/compile/pattern.hpp"

namespace chrkanren {

class Formula {
 public:
  // Null if the predicate needs anything else. If it `waits`, no parameter may be a variable.
  static const Formula* compile(const Source& source, const Form& predicate, bool waits,
                                Temporaries temporaries);

  // Whether its names denote the native procedures in the evaluator's current link.
  bool is_valid(Evaluator& evaluator) const;

  // Undecided if some case is for Scheme. It has no effect, so the guard can start again there.
  enum class Verdict : std::uint8_t { holds, fails, undecided };
  [[gnu::always_inline]] Verdict evaluate(Evaluator& evaluator) const;
  // Whether arithmetic on fixnums alone shows that it fails.
  [[gnu::always_inline]] bool is_refuted(Term* registers) const {
    for (const Operation& each : operations_) {
      const Term result =
          on_fixnums(each.fixnum_case, registers[each.first], each.second.value(registers));
      if (!result) return false;
      if (each.is_required && !result.is_true()) return true;
      registers[each.result] = result;
    }
    return false;
  }

 private:
  class Compiler;
  struct Input {
    Slot slot;
    bool is_awaited;
  };
  struct Operation {
    enum class Kind : std::uint8_t { binary, unary, move, await, external, jump_unless, jump_if };
    Kind kind;
    FixnumCase fixnum_case = FixnumCase::none;
    bool is_required = false;  // to give true
    Slot result = 0;           // or the position to jump to
    Slot first = 0;
    Operand second{};
    Term (*binary)(Term, Term) = nullptr;
    Term (*unary)(Term) = nullptr;
    const Template* external = nullptr;
  };
  struct Assumption {
    Slot name;
    const Native* native;
  };

  Verdict evaluate_from(Evaluator& evaluator, const Operation* operation) const;

  Vec<Input> inputs_;
  Vec<Operation> operations_;
  Vec<Assumption> assumptions_;
};

// Most formulas only apply procedures, and need no more than this loop.
inline Formula::Verdict Formula::evaluate(Evaluator& evaluator) const {
  Term* registers = evaluator.registers.data();
  for (const auto [slot, is_awaited] : inputs_) {
    if (!registers[slot].is_variable()) continue;
    registers[slot] = evaluator.consult_outermost(registers[slot]);
    if (is_awaited && registers[slot].is_variable()) return Verdict::fails;
  }
  for (const Operation& each : operations_) {
    const Term first = registers[each.first];
    const Term second = each.second.value(registers);
    Term result = on_fixnums(each.fixnum_case, first, second);
    if (!result) {
      if (each.kind > Operation::Kind::unary) return evaluate_from(evaluator, &each);
      result =
          each.kind == Operation::Kind::binary ? each.binary(first, second) : each.unary(first);
      if (!result) return Verdict::undecided;
      result = evaluator.consult_outermost(result);
    }
    if (each.is_required && !result.is_true()) return Verdict::fails;
    registers[each.result] = result;
  }
  return Verdict::holds;
}

}  // namespace chrkanren
