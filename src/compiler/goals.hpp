// From goals to instructions. Variables are made as late as possible, often never.
#pragma once

#include "compiler/built_ins.hpp"

namespace chrkanren {

const Code& compile_site(const Site& site, Dialect dialect);

// Each method compiles a goal in tail position, and gives its first instruction.
class GoalCompiler {
 public:
  explicit GoalCompiler(Emitter& emitter) : emitter_(emitter), known_(emitter.known) {}

  const Instruction* goal(const Form& form);
  const Instruction* sequence(Forms goals);

  // Adds the first `count` goals of a sequence, which are built in. The registers `loaded` are
  // saved with the others if the branch waits.
  void add_built_ins(Block& block, Forms goals, std::size_t count, Head* head,
                     std::span<const Register> loaded = {});

  // How many of the paper's binding streams a sequence stands for.
  Level levels_of(Forms goals) const;

  // Makes a variable for each of the slots that has no value, at a point of its own.
  void create(Block& block, const Slots& slots, const Point& point);

  // The variables of a `fresh` that must exist from its start.
  Slots eager_variables(const Form& fresh) const;

 private:
  const Instruction* dispatch(const Form& form);
  const Instruction* fresh(const Form& form, Delay delay);
  const Instruction* in_order(const Form& form, Forms goals);
  const Instruction* within(const Form& form);
  const Instruction* let(const Form& form);
  const Instruction* branch(const Form& form);
  const Instruction* call(const Form& form);
  const Instruction* run(const Form& form);

  Emitter& emitter_;
  Known& known_;
};

// The goal inside any sequences that have just one.
const Form& alone(const Form& form);

}  // namespace chrkanren
