#include "compiler/built_ins.hpp"

#include "compiler/equation.hpp"
#include "compiler/terms.hpp"

namespace chrkanren {
namespace {

void compile_disequality(Emitter& emitter, Block& block, const Form& goal, Head* head) {
  const auto is_slot = [&](const Form& form) {
    return form.kind == Form::Kind::slot && emitter.known.has(form.index);
  };
  const Form* subject = goal.parts[1];
  const Form* other = goal.parts[2];
  if (!is_slot(*subject)) std::swap(subject, other);
  if (head != nullptr && is_slot(*subject)) {
    const Register place = emitter.known.home(subject->index);
    const bool has_atom = other->kind == Form::Kind::quote && other->datum.is_unique();
    if (has_atom && head->has_passed({Test::Kind::not_atom, place, 0, other->datum})) return;
    if (is_slot(*other) &&
        head->has_passed({Test::Kind::differs, place, emitter.known.home(other->index)})) {
      return;
    }
  }
  TermCompiler terms(emitter, block);
  emitter.emit(
      block,
      {.opcode = Opcode::disunify, .a = terms.value(goal.part(1)), .b = terms.value(goal.part(2))});
}

}  // namespace

const Operator* built_in_called(const Emitter& emitter, const Form& form) {
  if (form.kind != Form::Kind::call || emitter.dialect.is_narrated) return nullptr;
  const Builtin builtin = emitter.source.builtin_of(form.part(0));
  if (builtin < Builtin::unify || builtin > Builtin::symbolo) return nullptr;
  const Operator& callee = operator_of(builtin);
  return callee.accepts(form.parts.size() - 1) ? &callee : nullptr;
}

void compile_built_in(Emitter& emitter, Block& block, const Form& goal, Head* head) {
  const Operator& callee = *built_in_called(emitter, goal);
  TermCompiler terms(emitter, block);
  switch (callee.kind) {
    case Operator::Kind::type: {
      const Register subject = terms.value(goal.part(1));
      // The rules on `==` may make any term equal to one of the type.
      const bool is_testable = head != nullptr && !emitter.dialect.rules_see_data;
      if (is_testable && head->has_passed({Test::Kind::sort, subject, 0, {}, callee.type->sort})) {
        break;
      }
      emitter.emit(block, {.opcode = Opcode::constrain, .a = subject}).type = callee.type;
      break;
    }
    case Operator::Kind::absento:
      emitter.emit(block, {.opcode = Opcode::absento,
                           .a = terms.value(goal.part(1)),
                           .b = terms.value(goal.part(2))});
      break;
    case Operator::Kind::disunify: compile_disequality(emitter, block, goal, head); break;
    default: {
      const Mode mode =
          callee.kind == Operator::Kind::unify ? Mode::unify : Mode::unify_syntactically;
      if (!compile_equation(emitter, block, mode, goal.part(1), goal.part(2), head)) return;
    }
  }
  if (head != nullptr) head->end_goal();
}

}  // namespace chrkanren
