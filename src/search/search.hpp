// A stream, and the one branch of it that is running.
#pragma once

#include "search/observer.hpp"

namespace chrkanren {

// What the searches of one query share.
struct Query {
  explicit Query(const Program& program, Observer* observer)
      : program(program), observer(observer) {}

  const Program& program;
  Observer* observer;
  Extent extent;
  Linker linker{extent};
  unsigned cases_left = 0;  // that the trials of one equation may still tell apart
};

class Search final : Supervisor {
 public:
  // A search for the answers of a query's site.
  Search(Query& query, Link& link);

  enum class Outcome : std::uint8_t { suspended, answered, exhausted };
  // The paper's `step`, on the whole stream.
  Outcome step();
  // Steps until there is an answer or none can come.
  Outcome next_answer();

  // After an answer, or for an observer: the current branch.
  const Substitution& substitution() const { return evaluator_.unifier.substitution; }
  const Unifier& unifier() const { return evaluator_.unifier; }
  State state() const { return {substitution(), propagator_.store}; }
  Propagator& propagator() { return propagator_; }
  Branch branch() const { return branch_; }
  // The list of the query's variables.
  Term values() const { return values_; }

  // The stream changes in place, so a step that is cut short leaves it in pieces.
  bool is_in_a_step() const { return is_stepping_; }
  const Stream& stream() const { return *root_; }
  bool is_exhausted() const { return root_->kind == Stream::Kind::empty && root_->delay == 0; }

 private:
  friend class Judge;
  friend class Trial;
  Search(Query& query, const State& state, Observer* observer);

  // step.cpp
  Stream* descend(Stream* stream);
  Stream*& hole() { return path_.empty() ? root_ : path_.top()->last; }
  Level shared_level() const { return path_.empty() ? 0 : path_.top()->level; }
  void abandon_branch();
  void lift_branch(Level level);
  const Instruction* load(Pause& pause);
  Stream* pause(const Instruction& instruction, Delay delay);

  // start.cpp. A handler returns the next instruction, or null once it has set `result_`.
  Stream* start(const Instruction* instruction);
  bool may_need_rules(const Instruction& equation) const;
  const Instruction* after(bool succeeded, const Instruction& instruction);
  const Instruction* suspend(const Instruction& next, Delay delay);
  const Instruction* yield(Stream* stream);
  const Instruction* proceed();

  // choice.cpp
  const Instruction* choose(const Instruction& choice);
  const Instruction* enter_clause(const Instruction& clause, Delay delay);
  const Instruction* next_viable(const Instruction* clause, Delay& skipped);
  const Instruction* either(const Instruction& either);
  const Instruction* attempt(const Instruction& attempt);
  const Instruction* run_one_of(Term goals, Stream::Kind kind);
  Stream* fork(const Instruction& second, Delay delay);
  void descend_into_fork(Stream::Kind kind, Level level, Stream* other);

  // call.cpp
  const Instruction* call(const Instruction& call);
  std::span<Term> build_arguments(const Instruction& call);
  const Instruction* call_value(Term callee, std::span<Term> arguments, const Instruction& call);
  const Instruction* call_operator(const Operator& callee, Terms arguments);
  const Instruction* enter(Link& relation, Terms arguments);
  const Instruction* run(Term value, const Form* form);
  const Instruction* combine(const Operator& connective, Term goals);
  const Instruction* run_all_of(Term goals);
  bool resolves_for(const Operator* callee, const Instruction& call);
  Link& reserve(Link& link) {
    reserve_registers();
    return link;
  }
  void reserve_registers();

  // propagating.cpp
  const Instruction* continue_with(Continuation& continuation, bool is_shared);
  const Instruction* take_up_agenda();
  const Instruction* run_errand(Errand::Kind kind, TermPair terms);
  const Instruction* wake(Constraint& constraint);
  const Instruction* run_body(const Rule* rule);
  const Instruction* conclude(bool succeeded);

  // trial.cpp
  const Instruction* post_disequality(TermPair terms);
  bool may_be_equal(Term a, Term b) override;

  void tried(const Rule& rule) override { observer_->tried(*this, rule); }
  void fired(const Rule& rule, Term witnesses) override {
    observer_->fired(*this, rule, witnesses);
  }

  Continuation& push(Continuation::Kind kind, Level levels, std::size_t trailing_words = 0) {
    auto* made = new (Heap::reuse(sizeof(Continuation) + trailing_words * sizeof(Word)))
        Continuation{continuation_,
                     level_of(continuation_) + levels,
                     kind,
                     {},
                     static_cast<std::uint16_t>(trailing_words),
                     {}};
    continuation_ = made;
    return *made;
  }
  void push_errand(const Errand& errand) {
    Continuation& made = push(Continuation::Kind::errand, 1);
    made.errand = errand.kind;
    made.terms = errand.terms;
  }
  void push_code(const Instruction& instruction, Level levels) {
    Continuation& made = push(Continuation::Kind::code, levels, instruction.live.size());
    made.code = {&instruction, evaluator_.link};
    save(instruction.live, trailing<Term>(&made));
  }
  void save(const Slots& slots, Term* saved) const {
    const Term* registers = evaluator_.registers.data();
    for (const Slot slot : slots) *saved++ = registers[slot];
  }
  void restore(const Slots& slots, const Term* saved) {
    Term* registers = evaluator_.registers.data();
    for (const Slot slot : slots) registers[slot] = *saved++;
  }

  // A branch that does not suspend by itself is made to, after this many calls or their worth in
  // firings. Calls get more room, so that `defrel` keeps the order that it has without a budget.
  static constexpr Steps turn_budget = 1 << 16;
  static constexpr Steps firing_cost = 1 << 8;

  Query& query_;
  Observer* observer_;
  Evaluator evaluator_;
  Propagator propagator_;
  Continuation* continuation_ = nullptr;
  Branch branch_ = Branch::root;
  Steps turn_left_ = 0;
  Vec<Term> arguments_;
  Vec<Alarm> woken_;
  Term values_;

  Stream* root_ = nullptr;
  Stack<Fork*, 64> path_;    // the forks above the running branch
  std::size_t settled_ = 0;  // how many of the first are known not to swap
  Stream* result_ = nullptr;
  bool answered_ = false;
  bool is_stepping_ = false;
  bool takes_shortcuts_;
  std::uint32_t branch_count_ = 0;

  // For a trial: how deeply it is nested, and the first constraint that it may wake.
  unsigned trial_depth_ = 0;
  Serial first_own_serial_ = 0;
  Steps trial_budget_ = 1 << 12;
};

}  // namespace chrkanren
