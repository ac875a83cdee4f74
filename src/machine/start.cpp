// The paper's `start`: run a goal on the current state, until its stream is more than this branch.
//
//   start Γ ⊤        = Γ :: []                 proceed
//   start Γ ⊥        = []                      fail
//   start Γ (g ∧ h)  = start Γ g >= h          push h, then the code of g
//   start Γ (g ∨ h)  = (Γ ⋈ g) ⊕ (Γ ⋈ h)       a decision tree, then fork or suspend
//   start Γ (∃x. g)  = Γ ⋈ g                   suspend; put_variable, if x is ever needed
//   start Γ r(t …)   = Γ ⋈ the body of r       call
//   start Γ c(t …)   = propagate, with c added call
//   start Γ (t ≡ u)  = unify, then propagate   the get instructions, then `propagate_after`
#include "machine/machine.hpp"
#include "machine/narration.hpp"
#include "machine/primitive.hpp"

namespace chrkanren {
namespace control {
namespace {

[[gnu::always_inline]] inline Branch& branch_of(const Evaluator& evaluator) {
  return evaluator.machine->branch;
}

const Instruction* fail(Evaluator& evaluator, const Instruction& /*self*/, Term* /*registers*/) {
  Branch& branch = branch_of(evaluator);
  branch.abandon();
  if (!branch.attempts.empty()) return branch.attempts.backtrack(branch);
  return branch.ask({Request::Kind::fail});
}

// The branch has an answer for its continuation.
[[gnu::noinline]] const Instruction* proceed_with_care(Machine& machine) {
  Branch& branch = machine.branch;
  Continuations& continuations = branch.continuations;
  const bool is_shared = continuations.top_is_shared();
  if (is_shared && !branch.attempts.empty()) return branch.attempts.commit(branch);
  if (is_shared || continuations.top->kind != Continuation::Kind::code) {
    if (branch.pace.is_ahead()) return branch.hold(proceed_instruction);
    if (is_shared) return branch.ask({Request::Kind::lift});
  }
  branch.pace.leave(continuations.level());
  Continuation& own = continuations.pop();
  const Instruction* next = machine.resume(own);
  continuations.recycle(own, *branch.evaluator.heap);
  return next;
}

const Instruction* proceed(Evaluator& evaluator, const Instruction& /*self*/, Term* /*registers*/) {
  Branch& branch = branch_of(evaluator);
  Continuations& continuations = branch.continuations;
  if (continuations.top_is_shared() || continuations.top->kind != Continuation::Kind::code) {
    return proceed_with_care(*evaluator.machine);
  }
  branch.pace.leave(continuations.level());
  Continuation& own = continuations.pop();
  const Instruction* next = branch.resume(own);
  continuations.recycle(own, *evaluator.heap);
  return next;
}

[[gnu::noinline]] const Instruction* push_any(Evaluator& evaluator, const Instruction& self,
                                              Term* /*registers*/) {
  branch_of(evaluator).push(*self.other, self.a);
  return self.next;
}

template <std::size_t Live>
const Instruction* push(Evaluator& evaluator, const Instruction& self, Term* registers) {
  std::byte* memory = evaluator.heap->reuse_at_hand(Continuation::size(Live));
  if (memory == nullptr) return push_any(evaluator, self, registers);
  Continuation& made =
      branch_of(evaluator).continuations.push_in(memory, Continuation::Kind::code, self.a, Live);
  made.code = {self.other, evaluator.link};
  const Register* live = self.other->live().data();
#pragma GCC unroll 8
  for (std::size_t i = 0; i != Live; ++i) trailing<Term>(&made)[i] = registers[live[i]];
  return go(evaluator, self.next, registers);
}

[[gnu::noinline]] const Instruction* end_turn(Branch& branch, const Instruction& next) {
  return &next == &fail_instruction ? &next : branch.hold(next);
}

[[gnu::noinline]] const Instruction* again_with_room(Pace& pace, const Instruction& suspend) {
  pace.make_room_for_doomed();
  return &suspend;
}

// Runs `next`, or leaves it for a later turn.
template <bool Suspends, bool HasDoomed>
[[gnu::noinline]] const Instruction* suspend_any(Evaluator& evaluator, const Instruction& self,
                                                 Term* registers) {
  Branch& branch = branch_of(evaluator);
  Pace& pace = branch.pace;
  if (!pace.is_depth_first()) {
    if (HasDoomed && !pace.has_room_for_doomed()) return again_with_room(pace, self);
    if (Suspends) pace.pass(self.a);
    if (HasDoomed) pace.add_doomed(branch.continuations.level(), self.b);
    if (Suspends && !pace.may_go_on()) return end_turn(branch, *self.next);
  }
  return go(evaluator, self.next, registers);
}

template <bool HasDoomed>
const Instruction* suspend(Evaluator& evaluator, const Instruction& self, Term* registers) {
  Branch& branch = branch_of(evaluator);
  Pace& pace = branch.pace;
  if (pace.pass_alone(self.a)) {
    if (HasDoomed) pace.add_doomed(branch.continuations.level(), self.b);
    if (!evaluator.extent.spend_and_go_on()) return end_turn(branch, *self.next);
  } else if (!pace.is_depth_first()) {
    return suspend_any<true, HasDoomed>(evaluator, self, registers);
  }
  return go(evaluator, self.next, registers);
}

const Instruction* fork(Evaluator& evaluator, const Instruction& self, Term* /*registers*/) {
  Branch& branch = branch_of(evaluator);
  branch.pace.suspend(self.a);
  return branch.ask({Request::Kind::fork, self.next, self.other, self.b, self.c});
}

const Instruction* either(Evaluator& evaluator, const Instruction& self, Term* /*registers*/) {
  return branch_of(evaluator).ask({Request::Kind::order, self.next, self.other});
}

// A search inside the search is a goal whose continuation marks where it ends.
const Instruction* attempt(Evaluator& evaluator, const Instruction& self, Term* /*registers*/) {
  Branch& branch = branch_of(evaluator);
  if (!branch.pace.is_depth_first() && branch.observer == nullptr &&
      branch.query.program.uses(Technique::local_attempts)) {
    return branch.attempts.begin(branch, self);
  }
  branch.push(*self.third, self.a);
  branch.continuations.enclose_in(Enclosure::attempt);
  return branch.ask(
      {self.b != 0 ? Request::Kind::attempt_once : Request::Kind::attempt, self.next, self.other});
}

const Instruction* within(Evaluator& evaluator, const Instruction& self, Term* /*registers*/) {
  Branch& branch = branch_of(evaluator);
  const auto enclosure = static_cast<Enclosure>(self.a);
  if (includes(branch.continuations.enclosure(), enclosure)) return self.next;
  branch.push(proceed_instruction, 1);
  branch.continuations.enclose_in(enclosure);
  if (enclosure != Enclosure::depth_first) return self.next;
  return branch.ask({Request::Kind::depth_first, self.next});
}

[[gnu::noinline]] const Instruction* call_any(Evaluator& evaluator, const Instruction& self,
                                              Term* /*registers*/) {
  return evaluator.machine->caller.call(self);
}

// After its first call in a query, a name leads straight to its relation's code or its plan.
template <std::size_t Arity>
const Instruction* call(Evaluator& evaluator, const Instruction& self, Term* registers) {
  const Link::Entry& entry = evaluator.link->entry(self.b);
  Link* relation = entry.relation;
  if (entry.arity != Arity) return call_any(evaluator, self, registers);
  if (entry.plan != nullptr && !branch_of(evaluator).pace.is_ahead()) {
    static_assert(Arity <= Evaluator::fewest_registers);
    Term* arguments = evaluator.first_spare_register();
    const Register* places = self.registers;
#pragma GCC unroll 8
    for (std::size_t i = 0; i != Arity; ++i) arguments[i] = registers[places[i]];
    return evaluator.machine->propagation.post(*entry.plan, arguments);
  }
  if (relation == nullptr || relation->register_count > evaluator.registers.size()) {
    return call_any(evaluator, self, registers);
  }
  std::array<Word, Arity> arguments;
#pragma GCC unroll 8
  for (std::size_t i = 0; i != Arity; ++i) {
    arguments[i] = std::bit_cast<Word>(registers[self.registers[i]]);
  }
#pragma GCC unroll 8
  for (std::size_t i = 0; i != Arity; ++i) registers[i] = std::bit_cast<Term>(arguments[i]);
  CHRKANREN_ASSERT(std::ranges::count(arguments, Word{0}) == 0);
  branch_of(evaluator).forget_registers_from(Arity);
  return branch_of(evaluator).enter(*relation);
}

const Instruction* run(Evaluator& evaluator, const Instruction& self, Term* registers) {
  if (const Instruction* wait = wait_for_turn(evaluator, self)) return wait;
  return evaluator.machine->caller.run(registers[self.a], *self.point);
}

const Instruction* all_of(Evaluator& evaluator, const Instruction& /*self*/, Term* /*registers*/) {
  return evaluator.machine->caller.all_of();
}

const Instruction* one_of(Evaluator& evaluator, const Instruction& self, Term* /*registers*/) {
  return evaluator.machine->caller.one_of(self);
}

const Instruction* perform(Evaluator& evaluator, const Instruction& self, Term* /*registers*/) {
  Branch& branch = branch_of(evaluator);
  if (self.step->timing == Timing::in_turn && branch.pace.is_ahead()) return branch.hold(self);
  return self.step->action(branch, self);
}

const Instruction* settle(Evaluator& evaluator, const Instruction& /*self*/, Term* /*registers*/) {
  return evaluator.machine->propagation.conclude(true);
}

constexpr Point nowhere{};

}  // namespace
}  // namespace control

constinit const Instruction proceed_instruction{
    .opcode = Opcode::proceed, .point = &control::nowhere, .handler = control::proceed};
constinit const Instruction fail_instruction{
    .opcode = Opcode::fail, .point = &control::nowhere, .handler = control::fail};
constinit const Instruction settle_instruction{
    .opcode = Opcode::settle, .point = &control::nowhere, .handler = control::settle};

// As in caller.cpp, a list of goals is in the first register, and a goal to run in the second.
namespace control {
constexpr std::array<Register, 2> first_two{0, 1};
constexpr Point with_both{{first_two}};
constexpr Point with_first{{std::span(first_two).first(1)}};
constexpr Point with_second{{std::span(first_two).last(1)}, &run_instruction};
}  // namespace control
constinit const Instruction all_of_instruction{
    .opcode = Opcode::all_of, .point = &control::with_both, .handler = control::all_of};
constinit const Instruction one_of_instruction{
    .opcode = Opcode::one_of, .point = &control::with_first, .handler = control::one_of};
constinit const Instruction in_order_instruction{
    .opcode = Opcode::one_of_in_order, .point = &control::with_first, .handler = control::one_of};
constinit const Instruction run_instruction{
    .opcode = Opcode::run, .a = 1, .point = &control::with_second, .handler = control::run};
constinit const Instruction narrated_run_instruction{
    .opcode = Opcode::run, .a = 1, .point = &control::with_second, .handler = narration::run};

Handler control_handler(const Instruction& instruction, Dialect dialect) {
  using namespace control;
  constexpr std::array calls{call<0>, call<1>, call<2>, call<3>, call<4>,
                             call<5>, call<6>, call<7>, call<8>};
  constexpr std::array pushes{push<0>, push<1>, push<2>, push<3>, push<4>,
                              push<5>, push<6>, push<7>, push<8>};
  switch (instruction.opcode) {
    case Opcode::suspend:
      if (instruction.a == 0) {
        return instruction.b > 0 ? suspend_any<false, true> : suspend_any<false, false>;
      }
      return instruction.b > 0 ? suspend<true> : suspend<false>;
    case Opcode::fork: return control::fork;
    case Opcode::either: return either;
    case Opcode::push: {
      const std::size_t live = instruction.other->live().size();
      return live < pushes.size() && dialect.has_superinstructions ? pushes.at(live) : push_any;
    }
    case Opcode::attempt: return attempt;
    case Opcode::within: return within;
    case Opcode::call: {
      if (dialect.is_narrated) return narration::call;
      const bool is_by_name = instruction.car != Leaf::value && dialect.has_superinstructions;
      return is_by_name && instruction.c < calls.size() ? calls.at(instruction.c) : call_any;
    }
    case Opcode::fail: return narration::refuse;
    case Opcode::run: return dialect.is_narrated ? narration::run : run;
    default: CHRKANREN_ASSERT(instruction.opcode == Opcode::perform); return perform;
  }
}

const Instruction* wait_for_turn(Evaluator& evaluator, const Instruction& instruction) {
  Branch& branch = control::branch_of(evaluator);
  CHRKANREN_ASSERT(!branch.pace.is_ahead() || !instruction.matches());
  return branch.pace.is_ahead() ? branch.hold(*instruction.point->start) : nullptr;
}

const Instruction* propagate_after(Evaluator& evaluator, const Point& goal,
                                   const Instruction& next) {
  if (goal.levels > 0) control::branch_of(evaluator).push(next, goal.levels);
  return evaluator.machine->propagation.take_up_agenda();
}

bool has_no_rules_to_wake(const Evaluator& evaluator) {
  return control::branch_of(evaluator).store().is_unused();
}

}  // namespace chrkanren
