// The one branch of a search that is running: its state, its registers and its continuations.
#pragma once

#include "machine/attempts.hpp"
#include "machine/pace.hpp"
#include "machine/query.hpp"
#include "rules/store/lookups.hpp"

namespace chrkanren {

// Why the machine has stopped, and all that a scheduler needs to know.
struct Request {
  enum class Kind : std::uint8_t {
    fail,
    suspend,       // and then run `next`
    fork,          // into `next` and `other`, which take turns
    order,         // likewise, but `other` starts when `next` has no more answers
    attempt,       // likewise, but an answer for the top continuation cancels `other`
    attempt_once,  // and the rest of `next` too
    lift,          // there is an answer for a continuation that other branches share
    depth_first,   // run `next` in that order, as far as the top continuation
    detach,        // `next` is about to take a snapshot that the scheduler will not know of
    answer
  };

  Kind kind = Kind::fail;
  const Instruction* next = nullptr;
  const Instruction* other = nullptr;
  Delay next_delay = 0;
  Delay other_delay = 0;
};

class Branch final : Supervisor {
 public:
  Branch(Query& query, const State& state, Observer* observer);

  Query& query;
  Observer* const observer;
  // Whether terms that differ at the top are sure not to unify.
  const bool may_switch;
  Evaluator evaluator;
  Propagator propagator;
  Lookups lookups;
  Continuations continuations;
  Pace pace;
  Attempts attempts;
  BranchName name = BranchName::root;
  // Runs a goal that is a Scheme value.
  const Instruction* goal_runner;

  // How many searches for what `==` would do are around this one.
  unsigned trial_depth = 0;
  // Constraints from before a trial or a table are not woken in it.
  Serial first_own_constraint = 0;

  Unifier& unifier() { return evaluator.unifier; }
  Substitution& substitution() { return evaluator.unifier.substitution; }
  Store& store() { return propagator.store; }
  State state() { return {substitution(), store()}; }
  Term& operator[](Slot slot) const { return evaluator.registers[slot]; }

  std::span<Term> spare_registers(std::size_t needed) { return evaluator.spare_registers(needed); }
  void swap_registers() { evaluator.swap_registers(); }
  [[gnu::always_inline]] void save(std::span<const Register> places, Term* saved) const {
    const Term* registers = evaluator.registers.data();
    for (const Register place : places) {
      CHRKANREN_ASSERT(holds_a_term(place));
      *saved++ = registers[place];
    }
  }
  // With assertions, registers are emptied when they die, so that a later use fails at once.
  void forget_registers_from(std::size_t first) const {
    if (!has_assertions) return;
    constexpr std::size_t most = 64;
    for (; first < std::min(most, evaluator.registers.size()); ++first) {
      evaluator.registers[first] = {};
    }
  }
  bool holds_a_term(Register place) const {
    return place < evaluator.registers.size() && evaluator.registers[place] &&
           !Heap::is_poison(evaluator.registers[place].identity());
  }
  // The arguments are in the first registers.
  [[gnu::always_inline]] const Instruction* enter(Link& relation) {
    evaluator.link = &relation;
    return pace.count_call_quickly() ? relation.code : review_work(*relation.code);
  }
  const Instruction* review_work(const Instruction& next);

  // Makes `instruction` the continuation.
  [[gnu::always_inline]] void push(const Instruction& instruction, Level levels) {
    const std::span<const Register> live = instruction.live();
    Continuation& made =
        continuations.push(Continuation::Kind::code, levels, live.size(), *evaluator.heap);
    made.code = {&instruction, evaluator.link};
    save(live, trailing<Term>(&made));
  }
  [[gnu::always_inline]] const Instruction* resume(const Continuation& code) {
    CHRKANREN_ASSERT(code.kind == Continuation::Kind::code);
    evaluator.link = code.code.link;
    restore(code.code.instruction->live(), trailing<const Term>(&code));
    return code.code.instruction;
  }

  // The snapshot takes over the state, unless that has been shared.
  [[gnu::always_inline]] Snapshot snapshot(const Instruction& instruction) {
    return {&instruction, evaluator.link, continuations.top, substitution().bindings(),
            store().version()};
  }
  [[gnu::always_inline]] void save(const Instruction& instruction, Snapshot& place) {
    place = snapshot(instruction);
    save(instruction.live(), trailing<Term>(&place));
  }
  [[gnu::always_inline]] const Instruction* load(const Snapshot& snapshot, const Term* saved) {
    evaluator.link = snapshot.link;
    continuations.top = snapshot.continuation;
    substitution().load(snapshot.bindings);
    store().load(snapshot.store);
    restore(snapshot.instruction->live(), saved);
    return snapshot.instruction;
  }
  // After this, copies of the state are independent. It costs the same whatever the state holds.
  void share() {
    substitution().share();
    store().share();
  }
  // What no other branch shares is recycled while it is still in the cache.
  void abandon();
  void await_rest() override;

  // These give the instruction that stops the machine.
  const Instruction* ask(const Request& request) {
    request_ = request;
    return &yield_instruction;
  }
  // Leaves `next` until the turns that have passed are over.
  const Instruction* hold(const Instruction& next) { return ask({Request::Kind::suspend, &next}); }
  const Instruction* give_way(const Instruction& next, Delay turns = 1) {
    pace.give_way(turns);
    return hold(next);
  }
  const Request& request() const { return request_; }

 private:
  static const Instruction yield_instruction;

  [[gnu::always_inline]] void restore(std::span<const Register> places, const Term* saved) const {
    Term* registers = evaluator.registers.data();
    forget_registers_from(0);
    for (const Register place : places) {
      registers[place] = *saved++;
      CHRKANREN_ASSERT(holds_a_term(place));
    }
  }

  bool may_be_equal(Term a, Term b) override { return query.arbiter.may_be_equal(*this, {a, b}); }
  bool are_equal(Term a, Term b) override;
  void tried(const Rule& rule) override { observer->tried(*this, rule); }
  void fired(const Rule& rule, Term witnesses) override { observer->fired(*this, rule, witnesses); }

  Request request_;
};

}  // namespace chrkanren
