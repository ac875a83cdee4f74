#include "machine/narration.hpp"

#include "machine/machine.hpp"

namespace chrkanren::narration {
namespace {

Term location_of(const Evaluator& evaluator, const Point& point) {
  const bool is_written = point.form != nullptr && point.form->kind == Form::Kind::call;
  return is_written ? evaluator.link->site->source.location_of(*point.form) : Term::boolean(false);
}

void announce(Branch& branch, Term callee, Term name, Terms arguments, const Point& from) {
  const Operator* known = callee.as<Operator>();
  // A trial of `==` runs the same code, with nobody to tell.
  if (branch.observer == nullptr || (known != nullptr && known->combines_goals())) return;
  ListBuilder call;
  call.add(known != nullptr ? known->name : name);
  for (const Term argument : arguments) call.add(capture(argument));
  branch.observer->started(branch, callee, call.end_with(Term::nil()),
                           location_of(branch.evaluator, from));
}

const Instruction* run_value(Machine& machine, Term value, const Point& from) {
  if (const Goal* goal = value.as<Goal>(); goal != nullptr && goal->kind == Goal::Kind::call) {
    announce(machine.branch, goal->head, {}, items_of(goal->parts), from);
  }
  return machine.caller.run(value, from);
}

}  // namespace

const Instruction* call(Evaluator& evaluator, const Instruction& self, Term* /*registers*/) {
  if (const Instruction* wait = wait_for_turn(evaluator, self)) return wait;
  Machine& machine = *evaluator.machine;
  Branch& branch = machine.branch;
  const Point& from = *self.point;
  const Source& source = evaluator.link->site->source;
  const Term callee = self.car == Leaf::value ? branch[self.a] : evaluator.external(self.b).value;
  Vec<Term> arguments(self.c);
  branch.save({self.registers, self.c}, arguments.data());

  // A closure stands for a form that the macros did not understand, and has no name.
  const Term name = source.name_of(from.form->part(0));
  const bool is_operator = callee.as<Operator>() != nullptr;
  if (is_operator || (name && name.is_symbol())) announce(branch, callee, name, arguments, from);
  if (is_operator) return machine.caller.call(self);
  return run_value(machine, machine.caller.goal_from(callee, arguments, from), from);
}

const Instruction* run(Evaluator& evaluator, const Instruction& self, Term* registers) {
  if (const Instruction* wait = wait_for_turn(evaluator, self)) return wait;
  return run_value(*evaluator.machine, registers[self.a], *self.point);
}

const Instruction* refuse(Evaluator& evaluator, const Instruction& self, Term* registers) {
  Branch& branch = evaluator.machine->branch;
  const Form& test = self.point->form->part(0);
  if (branch.observer == nullptr || test.kind != Form::Kind::call) return &fail_instruction;
  const Source& source = evaluator.link->site->source;
  const Live& live = self.point->live;
  Vec<Term> values(source.slot_count());
  for (std::size_t i = 0; i < live.slots.size(); ++i) {
    values[live.slots[i]] = capture(registers[live.registers[i]]);
  }
  branch.observer->started(branch, value_of(Builtin::fail), source.describe(test, values),
                           source.location_of(test));
  return &fail_instruction;
}

}  // namespace chrkanren::narration
