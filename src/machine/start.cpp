// The paper's `start`: run a goal on the current state, until its stream is more than this branch.
#include "machine/choice.hpp"
#include "machine/machine.hpp"

namespace chrkanren {

using Opcode = Instruction::Opcode;

const Request& Machine::run(const Instruction* instruction) {
  Evaluator& evaluator = branch.evaluator;
  Unifier& unifier = evaluator.unifier;
  for (;;) {
    instruction = take_shortcuts(instruction);
    const Instruction& now = *instruction;
    if (now.awaits_turn && branch.pace.is_ahead()) [[unlikely]] {
      branch.hold(now);
      return branch.request();
    }
    switch (now.opcode) {
      case Opcode::unify:
      case Opcode::unify_syntactically: instruction = unify(now); break;
      case Opcode::disunify:
      case Opcode::absento: {
        const Term a = evaluator.build(now.left);
        const Term b = evaluator.build(now.right);
        instruction = after(
            now.opcode == Opcode::absento ? unifier.absent(a, b) : unifier.disunify(a, b), now);
        break;
      }
      case Opcode::constrain:
        instruction = after(unifier.constrain(*now.type, evaluator.build(now.left)), now);
        break;
      case Opcode::assign:
        branch[now.slots.front()] = evaluator.value_of(now.left);
        instruction = now.next;
        break;
      case Opcode::create:
        for (const Slot slot : now.slots) branch[slot] = evaluator.fresh();
        instruction = now.next;
        break;
      case Opcode::branch:
        instruction = evaluator.value_of(now.left).is_true() ? now.next : now.other;
        break;
      case Opcode::push:
        branch.push(*now.other, now.levels);
        instruction = now.next;
        break;
      case Opcode::suspend: instruction = after_suspending(branch, now.delay, *now.next); break;
      case Opcode::choose: instruction = choose(branch, now); break;
      case Opcode::clause: instruction = enter_clause(branch, now, 0); break;
      case Opcode::either:
        instruction = branch.ask({Request::Kind::order, now.next, now.other});
        break;
      case Opcode::attempt: instruction = attempt(now); break;
      case Opcode::within: instruction = enclose(now); break;
      case Opcode::call:
        instruction = caller_.call(branch, now);
        if (instruction->opcode != Opcode::select) break;
        [[fallthrough]];
      case Opcode::select: instruction = select(branch, *instruction); break;
      case Opcode::run: instruction = caller_.run(evaluator.build(now.left), now.form); break;
      case Opcode::all_of: instruction = caller_.all_of(); break;
      case Opcode::one_of:
      case Opcode::one_of_in_order: instruction = caller_.one_of(now); break;
      case Opcode::perform: instruction = now.perform(branch, now); break;
      case Opcode::proceed: instruction = proceed(); break;
      case Opcode::fail:
        branch.abandon();
        branch.ask({Request::Kind::fail});
        [[fallthrough]];
      case Opcode::yield: return branch.request();
      default: __builtin_unreachable();
    }
  }
}

[[gnu::always_inline]] inline const Instruction* Machine::take_shortcuts(
    const Instruction* instruction) {
  if (instruction->shortcut == nullptr) return instruction;
  if (!branch.evaluator.may_take_shortcuts()) return instruction;
  while (const Instruction* next = instruction->shortcut(branch.evaluator, *instruction)) {
    instruction = next;
    if (next->shortcut == nullptr) break;
  }
  return instruction;
}

[[gnu::noinline]] const Instruction* Machine::unify(const Instruction& equation) {
  Evaluator& evaluator = branch.evaluator;
  const Term term = evaluator.build(equation.left);
  const bool may_need_rules =
      evaluator.unifier.extensions.any() && equation.opcode == Opcode::unify;
  return after(may_need_rules ? evaluator.unify<Equality::semantic>(equation.right, term)
                              : evaluator.unify<Equality::syntactic>(equation.right, term),
               equation);
}

// A built-in goal that woke constraints is followed by their propagation.
[[gnu::always_inline]] inline const Instruction* Machine::after(bool succeeded,
                                                                const Instruction& instruction) {
  if (!succeeded) return &fail_instruction;
  if (branch.unifier().agenda.empty()) [[likely]] {
    return instruction.next;
  }
  if (instruction.levels > 0) branch.push(*instruction.next, instruction.levels);
  return propagation_.take_up_agenda();
}

// A search inside the search is a goal whose continuation marks where it ends.
[[gnu::noinline]] const Instruction* Machine::attempt(const Instruction& attempt) {
  branch.push(*attempt.resume, attempt.levels);
  branch.continuations.enclose_in(Enclosure::attempt);
  return branch.ask({attempt.once ? Request::Kind::attempt_once : Request::Kind::attempt,
                     attempt.next, attempt.other});
}

[[gnu::noinline]] const Instruction* Machine::enclose(const Instruction& within) {
  if (includes(branch.continuations.enclosure(), within.enclosure)) return within.next;
  branch.push(proceed_instruction, 1);
  branch.continuations.enclose_in(within.enclosure);
  if (within.enclosure != Enclosure::depth_first) return within.next;
  return branch.ask({Request::Kind::depth_first, within.next});
}

// The branch has an answer for its continuation.
[[gnu::always_inline]] inline const Instruction* Machine::proceed() {
  Continuations& continuations = branch.continuations;
  const bool is_shared = continuations.top_is_shared();
  if (is_shared || continuations.top->kind != Continuation::Kind::code) {
    if (branch.pace.is_ahead()) return branch.hold(proceed_instruction);
    if (is_shared) return branch.ask({Request::Kind::lift});
  }
  branch.pace.leave(continuations.level());
  Continuation& own = continuations.pop();
  const Instruction* next = resume(own);
  continuations.recycle(own, *branch.evaluator.heap);
  return next;
}

}  // namespace chrkanren
