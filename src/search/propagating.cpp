// The propagating streams. What is left of an activation is a continuation, so it costs no C++
// stack, and every branch of a body carries on with its own copy.
#include "search/trial.hpp"

namespace chrkanren {

using Kind = Continuation::Kind;

const Instruction* Search::continue_with(Continuation& continuation, bool is_shared) {
  const Continuation task = continuation;
  const auto release = [&] {
    if (!is_shared) Heap::recycle(&continuation, task.size());
  };
  if (task.kind == Kind::propagation) {
    const Progress progress{task.active.constraint,
                            task.active.occurrence,
                            {trailing<const Cell*>(&continuation), task.trailing_words}};
    const bool is_alive = propagator_.store.is_alive(*progress.active);
    const Rule* rule = is_alive ? propagator_.resume(progress) : nullptr;
    release();
    return run_body(rule);
  }
  release();
  const Term term = task.terms.left;
  switch (task.kind) {
    case Kind::all_of:
      if (term.cdr().is_pair()) {
        push(Kind::all_of, task.level - level_of(task.next) - 1).terms.left = term.cdr();
      }
      return run(term.car(), nullptr);
    case Kind::one_of: return run_one_of(term, Stream::Kind::fork);
    case Kind::one_of_in_order: return run_one_of(term, Stream::Kind::ordered);
    case Kind::errand: return run_errand(task.errand, task.terms);
    case Kind::wake: return wake(*task.active.constraint);
    case Kind::reify:
      // The rules may tidy the store first.
      push(Kind::answer, 1);
      if (!propagator_.could_fire(operator_of(Builtin::reifying))) return &proceed_instruction;
      return call_operator(operator_of(Builtin::reifying), {&values_, 1});
    default:
      if (trial_depth_ == 0 && unifier().extensions.any() && Judge(*this).finds_violation()) {
        return &fail_instruction;
      }
      answered_ = true;
      // One turn gives the answer, and the branch suspends once more before it ends.
      return yield(empty_after(2));
  }
}

const Instruction* Search::conclude(bool succeeded) {
  if (!succeeded) return &fail_instruction;
  return evaluator_.unifier.agenda.empty() ? &proceed_instruction : take_up_agenda();
}

// Woken constraints run first, oldest first; then the errands, in order.
const Instruction* Search::take_up_agenda() {
  Agenda& agenda = evaluator_.unifier.agenda;
  while (!agenda.empty()) {
    for (; !agenda.errands.empty(); agenda.errands.pop_back()) push_errand(agenda.errands.back());
    if (trial_depth_ > 0) {
      std::erase_if(agenda.woken, [this](const Alarm& alarm) {
        return alarm.watcher->identity() < first_own_serial_ && !is_disequality(*alarm.watcher);
      });
    }
    woken_.swap(agenda.woken);
    propagator_.prepare_to_wake(woken_);
    for (; !woken_.empty(); woken_.pop_back()) {
      push(Kind::wake, 1).active = {woken_.back().watcher, 0};
    }
  }
  return &proceed_instruction;
}

const Instruction* Search::wake(Constraint& constraint) {
  if (!propagator_.store.is_alive(constraint)) return &proceed_instruction;
  if (constraint.plan().constraint->kind == Operator::Kind::constraint) {
    return run_body(propagator_.wake(constraint));
  }
  propagator_.store.remove(constraint);
  const Terms sides = constraint.arguments();
  return conclude(is_disequality(constraint) ? evaluator_.unifier.disunify(sides[0], sides[1])
                                             : evaluator_.unifier.unify(sides[0], sides[1]));
}

const Instruction* Search::run_errand(Errand::Kind kind, TermPair terms) {
  Unifier& unifier = evaluator_.unifier;
  const std::array sides{unifier.walk(terms.left).term, unifier.walk(terms.right).term};
  switch (kind) {
    case Errand::Kind::equate:
      if (unifier.extensions.cover(substitution(), sides[0], sides[1])) {
        const Rule* rule =
            propagator_.post(propagator_.plan_for(operator_of(Builtin::unify)), sides);
        if (propagator_.was_removed()) return run_body(rule);
      }
      return conclude(unifier.unify_outermost(sides[0], sides[1]));
    case Errand::Kind::put_off: propagator_.put_off({sides[0], sides[1]}); return conclude(true);
    case Errand::Kind::exclude: {
      const Rule* rule =
          propagator_.post(propagator_.plan_for(operator_of(Builtin::absento)), sides);
      return propagator_.was_removed() ? run_body(rule)
                                       : conclude(unifier.absent_outermost(sides[0], sides[1]));
    }
    case Errand::Kind::conclude:
      return run(query_.extent.call(sides[0], std::span(sides).subspan(1)), nullptr);
    default: return post_disequality({sides[0], sides[1]});
  }
}

// Takes the result of a propagation.
const Instruction* Search::run_body(const Rule* rule) {
  if (rule == nullptr) return conclude(true);
  const Instruction& body = *rule->site.entry;
  if (&body == &fail_instruction) return &body;
  if (const Progress progress = propagator_.progress(); progress.active != nullptr) {
    Continuation& rest = push(Kind::propagation, 1, progress.partners.size());
    rest.active = {progress.active, progress.occurrence};
    std::ranges::copy(progress.partners, trailing<const Cell*>(&rest));
  }
  if (!evaluator_.unifier.agenda.empty()) [[unlikely]] {
    push_code(body, 1);
    return take_up_agenda();
  }
  turn_left_ -= firing_cost;
  return turn_left_ > 0 ? &body : yield(pause(body, 1));
}

}  // namespace chrkanren
