// Code that evaluates a term or a Scheme expression into a register.
#pragma once

#include "compiler/emitter.hpp"

namespace chrkanren {

class TermCompiler {
 public:
  TermCompiler(Emitter& emitter, Block& block, Mode mode = Mode::unify)
      : emitter_(emitter), block_(block), mode_(mode) {}

  // Gives the register that has the value. That is `wanted`, if given, unless the value was in
  // another already. A slot that is not known gets a new variable.
  Register value(const Form& form, Reading reading = Reading::term,
                 std::optional<Register> wanted = {});
  // The same, but a constant stays out of the registers.
  Operand operand(const Form& form, Reading reading = Reading::term);
  // The block goes on if the value is true. Gives the exits for when it is false.
  Exits test(const Form& form);

  // Makes a variable for each of the slots that is not known.
  void create(const Slots& slots);

  // Where a filter has given up.
  Exits undecided;

  // Whether new terms keep their bound variables, except those that Scheme code will see.
  bool is_verbatim = false;

 private:
  Instruction& emit(Instruction instruction);
  void evaluate(const Form& form, Reading reading, Register result);
  void compute(const Form& form, Reading reading, Register result);
  void list(const Form& pairs, Register result);
  void compound(const Form& form, Register result);
  Instruction& application(const Form& call);
  void conditional(const Form& form, Reading reading, Register result);
  void remembered(const Form& form, Reading reading, Register result);

  Emitter& emitter_;
  Block& block_;
  Mode mode_;
};

// The items of a run of pairs, and then its tail.
Vec<const Form*> items_and_tail(const Form& pairs);

}  // namespace chrkanren
