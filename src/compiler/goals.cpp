#include "compiler/goals.hpp"

#include "compiler/choices.hpp"
#include "compiler/remember.hpp"
#include "compiler/terms.hpp"
#include "limits/stack.hpp"

namespace chrkanren {

const Code& compile_site(const Site& site, Dialect dialect) {
  const Source& source = site.source;
  const Form& goals = remembering(source, site.goals());
  const Slots inspected = inspected_by_goal(source, site.goals());
  Emitter emitter(source, dialect, Known(source.slot_count()), inspected);
  for (const Slot slot : site.given) emitter.known.add(slot);

  Block block;
  if (source.role == Source::Role::rule) {
    // A body sees the values that its variables had at the match.
    emitter.begin(goals);
    for (const Slot slot : inspected) {
      if (emitter.known.has(slot)) {
        emitter.emit(block, {.opcode = Opcode::resolve, .a = slot, .b = slot});
      } else if (slot < source.parameter_count) {
        TermCompiler(emitter, block).create({slot});
      }
    }
  }
  const Instruction* entry = block.end_with(GoalCompiler(emitter).goal(goals));
  return *make<Code>(entry, emitter.finish(), &goals, emitter.instructions());
}

const Form& alone(const Form& form) {
  const Form* inner = &form;
  while (inner->kind == Form::Kind::all && inner->parts.size() == 1) inner = inner->parts.front();
  return *inner;
}

const Instruction* GoalCompiler::goal(const Form& form) {
  require_stack();
  return known_.tentatively([&] { return dispatch(form); });
}

const Instruction* GoalCompiler::dispatch(const Form& form) {
  const Source& source = emitter_.source;
  const Builtin builtin = source.builtin_of(form.kind == Form::Kind::call ? form.part(0) : form);
  if (built_in_called(emitter_, form) != nullptr) return sequence(std::array{&form});
  switch (form.kind) {
    case Form::Kind::all: return sequence(form.parts);
    case Form::Kind::fresh: return fresh(form, 0);
    case Form::Kind::conde: return compile_disjunction(emitter_, form, form.parts, 1);
    case Form::Kind::conda:
    case Form::Kind::condu: return compile_attempts(emitter_, form);
    case Form::Kind::within: return within(form);
    case Form::Kind::let: return let(form);
    case Form::Kind::branch: return branch(form);
    case Form::Kind::call:
      if (builtin == Builtin::conj) return sequence(form.parts_from(1));
      if (builtin == Builtin::disj) {
        return compile_disjunction(emitter_, form, form.parts_from(1), 0);
      }
      if (builtin == Builtin::disj_in_order) return in_order(form, form.parts_from(1));
      return call(form);
    default:
      if (builtin == Builtin::succeed) return &proceed_instruction;
      return builtin == Builtin::fail ? &fail_instruction : run(form);
  }
}

// Built-in goals share one binding stream with the goal that follows them; the order is the same.
Level GoalCompiler::levels_of(Forms goals) const {
  const auto has_own = [this](auto* goal) { return built_in_called(emitter_, *goal) == nullptr; };
  return static_cast<Level>(std::ranges::count_if(goals, has_own)) +
         (!goals.empty() && !has_own(goals.back()) ? 1 : 0);
}

void GoalCompiler::create(Block& block, const Slots& slots, const Point& point) {
  emitter_.begin(point);
  TermCompiler(emitter_, block).create(slots);
}

void GoalCompiler::add_built_ins(Block& block, Forms goals, std::size_t count, Head* head,
                                 std::span<const Register> loaded) {
  Liveness liveness(goals, known_);
  const Level levels = levels_of(goals);
  for (std::size_t i = 0; i < count; ++i) {
    emitter_.begin({.live = also_live(liveness.at(i, known_), loaded),
                    .levels = i + 1 < goals.size() ? levels : 0,
                    .form = goals[i],
                    .later = goals.subspan(i + 1)});
    compile_built_in(emitter_, block, *goals[i], head);
  }
}

const Instruction* GoalCompiler::sequence(Forms goals) {
  Block block;
  Liveness liveness(goals, known_);
  Level levels = levels_of(goals);
  Instruction* push = nullptr;
  for (std::size_t i = 0; i < goals.size(); ++i) {
    const Form& next = *goals[i];
    const bool is_last = i + 1 == goals.size();
    const auto here = [&] {
      return Point{.live = liveness.at(i, known_),
                   .levels = is_last ? 0 : levels,
                   .form = &next,
                   .later = is_last ? Forms() : goals.subspan(i + 1)};
    };
    if (built_in_called(emitter_, next) != nullptr) {
      emitter_.begin(here());
      compile_built_in(emitter_, block, next, nullptr);
    } else if (is_last) {
      return block.end_with(goal(next));
    } else {
      // The rest runs once for each answer, so the variables it shares must exist by now.
      create(block, liveness.used_after(i, next.uses), here());
      push = &emitter_.emit(block, {.opcode = Opcode::push, .a = --levels});
      block.end_with(goal(next));
      block.join({&push->other});
    }
  }
  // A backtrace knows a continuation by its instruction, so goals that need no code get a jump.
  if (push != nullptr && push->other == nullptr) emitter_.emit(block, {Opcode::suspend});
  return block.end_with(&proceed_instruction);
}

// Scheme code must see a variable where the program has one. A query's variables are made in order,
// because their ages decide how a disequality is shown.
Slots GoalCompiler::eager_variables(const Form& fresh) const {
  Slots eager = fresh.part(0).uses;
  if (emitter_.source.role != Source::Role::query) {
    std::erase_if(eager, [this](Slot slot) { return !emitter_.is_inspected(slot); });
  }
  return eager;
}

// `delay` is that of the forms directly around it.
const Instruction* GoalCompiler::fresh(const Form& form, Delay delay) {
  require_stack();
  const Slots eager = eager_variables(form);
  const Form& body = alone(form.part(1));
  if (eager.empty() && body.kind == Form::Kind::fresh) return fresh(body, delay + 1);
  if (eager.empty() && body.kind == Form::Kind::conde) {
    return compile_disjunction(emitter_, body, body.parts, delay + 2);
  }
  Block block;
  const Point point = emitter_.begin(form);
  emitter_.emit(block, {.opcode = Opcode::suspend, .a = delay + 1});
  create(block, eager, {.live = point.live, .form = &body});
  return block.end_with(goal(body));
}

const Instruction* GoalCompiler::in_order(const Form& form, Forms goals) {
  if (goals.empty()) return &fail_instruction;
  Block block;
  Liveness liveness(goals, known_);
  for (std::size_t i = 0; i + 1 < goals.size(); ++i) {
    emitter_.begin({.live = liveness.at(i, known_), .form = &form});
    Instruction& either = emitter_.emit(block, {Opcode::either});
    block.end_with(goal(*goals[i]));
    block.join({&either.other});
  }
  return block.end_with(goal(*goals.back()));
}

const Instruction* GoalCompiler::within(const Form& form) {
  const bool is_depth_first = form.part(0).datum == Term::symbol("depth-first");
  const Enclosure enclosure = is_depth_first ? Enclosure::depth_first : Enclosure::exhaustive;
  Block block;
  emitter_.begin(form);
  emitter_.emit(block, {.opcode = Opcode::within, .a = static_cast<std::uint32_t>(enclosure)});
  return block.end_with(goal(form.part(1)));
}

// A name for another slot shares its register, unless Scheme code sees either.
const Instruction* GoalCompiler::let(const Form& form) {
  const Slot slot = form.part(0).index;
  const Form& value = form.part(1);
  Block block;
  emitter_.begin(form);
  Register place = TermCompiler(emitter_, block).value(value, Reading::term, slot);
  if (place != slot && emitter_.is_inspected(value.index)) {
    emitter_.emit(block, {.opcode = Opcode::move, .a = slot, .b = std::exchange(place, slot)});
  }
  known_.add(slot, place);
  return block.end_with(goal(form.part(2)));
}

const Instruction* GoalCompiler::branch(const Form& form) {
  Block block;
  const Point& point = emitter_.begin(form);
  const Exits otherwise = TermCompiler(emitter_, block).test(form.part(0));
  // An observer is told which test has led to `fail`.
  const auto arm = [&](const Form& part) -> const Instruction* {
    const Instruction* code = goal(part);
    if (!emitter_.dialect.is_narrated || code != &fail_instruction) return code;
    return &emitter_.emit({.opcode = Opcode::fail}, &point);
  };
  land(otherwise, arm(form.part(2)));
  return block.end_with(arm(form.part(1)));
}

const Instruction* GoalCompiler::call(const Form& form) {
  Block block;
  emitter_.begin(form);
  TermCompiler terms(emitter_, block);
  const Form& callee = form.part(0);
  const Builtin builtin = emitter_.source.builtin_of(callee);
  terms.is_verbatim =
      emitter_.dialect.is_narrated && builtin >= Builtin::unify && builtin <= Builtin::symbolo;
  const auto arity = static_cast<std::uint32_t>(form.parts.size() - 1);
  Instruction call{.opcode = Opcode::call, .b = callee.index, .c = arity};
  if (callee.kind != Form::Kind::external) {
    call.car = Leaf::value;
    call.a = terms.value(callee, Reading::operand);
  }
  Register* arguments = Collected<Register>().allocate(arity);
  for (std::size_t i = 0; i < arity; ++i) arguments[i] = terms.value(form.part(i + 1));
  call.registers = arguments;
  emitter_.emit(block, call);
  return block.end_with(nullptr);
}

const Instruction* GoalCompiler::run(const Form& form) {
  Block block;
  emitter_.begin(form);
  const Register goal = TermCompiler(emitter_, block).value(form, Reading::operand);
  emitter_.emit(block, {.opcode = Opcode::run, .a = goal});
  return block.end_with(nullptr);
}

}  // namespace chrkanren
