#include "compiler/choices.hpp"

#include "compiler/decision_tree.hpp"
#include "compiler/goals.hpp"
#include "compiler/terms.hpp"
#include "limits/stack.hpp"

namespace chrkanren {
namespace {

bool computes(const Form& term) {
  require_stack();
  return term.kind == Form::Kind::call || term.kind == Form::Kind::branch ||
         term.kind == Form::Kind::either ||
         std::ranges::any_of(term.parts, [](const Form* part) { return computes(*part); });
}

// A clause, without the forms around its goals.
struct Opened {
  Opened(Emitter& emitter, const Form& clause) : inner(&alone(clause)) {
    for (; inner->kind == Form::Kind::fresh && eager.empty(); inner = &alone(inner->part(1))) {
      eager = GoalCompiler(emitter).eager_variables(*inner);
      ++delay;
    }
    const bool has_memory =
        inner->kind == Form::Kind::let && inner->part(1).kind == Form::Kind::memory;
    memory = has_memory ? inner->parts[1] : nullptr;
    const Form& body = has_memory ? alone(inner->part(2)) : *inner;
    const bool is_conj =
        body.kind == Form::Kind::call && emitter.source.builtin_of(body.part(0)) == Builtin::conj;
    goals = is_conj || body.kind == Form::Kind::all
                ? body.parts_from(is_conj ? 1 : 0)
                : Forms(*make<Vec<const Form*>>(Vec<const Form*>{&body}));
    // A clause that calls Scheme before it fails must really run.
    const auto is_inert = [&](const Form* goal) {
      return built_in_called(emitter, *goal) != nullptr &&
             std::ranges::none_of(goal->parts_from(1), [](auto* part) { return computes(*part); });
    };
    const auto inert = std::ranges::find_if_not(goals, is_inert) - goals.begin();
    head_size = std::min(static_cast<std::size_t>(inert), Head::most_goals);
  }

  const Form* inner;
  Delay delay = 0;
  Slots eager;
  const Form* memory;
  Forms goals;
  std::size_t head_size;
};

// Compiles a head only to learn its tests and its variables, and whether anything is left to run.
bool leaves_no_code(Emitter& emitter, const Opened& clause, Head& head) {
  Block unused;
  GoalCompiler(emitter).add_built_ins(unused, clause.goals, clause.head_size, &head);
  const bool is_empty = unused.is_empty();
  unused.end_with(&fail_instruction);
  return is_empty;
}

// A clause's body is compiled once, and its head once for each set of tests that has passed.
class Disjunction final : Clauses {
 public:
  explicit Disjunction(Emitter& emitter) : emitter_(emitter), goals_(emitter), paths_(emitter) {}

  const Instruction* compile(const Form& whole, Forms clauses, Delay delay) {
    Known& known = emitter_.known;
    const Point choice{.live = live_in(whole, known), .form = &whole};
    Liveness liveness(clauses, known);
    for (std::size_t i = 0; i < clauses.size(); ++i) {
      const Point point{.live = liveness.at(i, known),
                        .form = clauses[i],
                        .later = clauses.subspan(i + 1),
                        .is_clause = true};
      Clause clause{Opened(emitter_, *clauses[i])};
      Head head(paths_, choice.live.registers);
      clause.versions.push_back({0, code(clause, head, {})});
      if (i < Alternative::most_guarded) add_guard(clause.opened, head);
      alternatives_.push_back({head, clause.opened.delay, point});
      clauses_.push_back(clause);
    }
    return compile_choice(emitter_, paths_, choice, delay, alternatives_, *this);
  }

 private:
  struct Version {
    TestSet passed;
    const Instruction* code;
  };
  struct Clause {
    Opened opened;
    const Instruction* body = nullptr;
    Vec<Version> versions{};
  };

  void add_guard(const Opened& opened, Head& head) {
    if (opened.head_size == opened.goals.size() ||
        opened.goals[opened.head_size]->kind != Form::Kind::let || !opened.eager.empty() ||
        emitter_.dialect.rules_see_data) {
      return;
    }
    const ClauseGuard* guard = emitter_.known.tentatively([&] {
      Head passed(head, head.all_tests());
      return leaves_no_code(emitter_, opened, passed)
                 ? ClauseGuard::in(emitter_, *opened.goals[opened.head_size])
                 : nullptr;
    });
    if (guard != nullptr) head.add_guard(*guard);
  }

  const Instruction* code(std::size_t position, TestSet passed) override {
    // The rules must see each pair and atom for themselves.
    if (emitter_.dialect.rules_see_data) passed = 0;
    Vec<Version>& versions = clauses_[position].versions;
    const auto found = std::ranges::find(versions, passed, &Version::passed);
    if (found != versions.end()) return found->code;
    Head head(alternatives_[position].head, passed);
    Vec<Register> loaded;
    head.add_loaded(passed, loaded);
    return versions.emplace_back(Version{passed, code(clauses_[position], head, loaded)}).code;
  }

  const Instruction* code(Clause& clause, Head& head, std::span<const Register> loaded) {
    const Opened& opened = clause.opened;
    Known& known = emitter_.known;
    return known.tentatively([&] {
      Block block;
      if (!opened.eager.empty() || opened.memory != nullptr) {
        const Live live = also_live(live_in(*opened.inner, known), loaded);
        goals_.create(block, opened.eager, {.live = live, .form = opened.inner});
      }
      if (opened.memory != nullptr) {
        const Slot slot = emitter_.source.memory_slot();
        known.add(TermCompiler(emitter_, block).value(*opened.memory, {}, slot));
      }
      goals_.add_built_ins(block, opened.goals, opened.head_size, &head, loaded);
      if (clause.body == nullptr) {
        clause.body = goals_.sequence(opened.goals.subspan(opened.head_size));
      }
      return block.end_with(clause.body);
    });
  }

  Emitter& emitter_;
  GoalCompiler goals_;
  Paths paths_;
  Vec<Alternative> alternatives_;
  Vec<Clause> clauses_;
};

// One clause of a `conda` or `condu`. Where the head of its test binds nothing, it is a jump.
class Attempt {
 public:
  Attempt(Emitter& emitter, Block& block, const Form& clause, const Point& point, bool once)
      : emitter_(emitter),
        known_(emitter.known),
        goals_(emitter),
        block_(block),
        clause_(clause),
        point_(point),
        once_(once) {}

  // Gives the exits to the next clause.
  Exits compile() {
    const Opened test(emitter_, clause_.part(0));
    const Slots shared = Liveness(clause_.parts, known_).used_after(0, clause_.part(0).uses);
    if (!test.eager.empty() || test.memory != nullptr || !emitter_.dialect.has_decision_trees) {
      goals_.create(block_, shared, point_);
      return attempt(block_, goals_.goal(clause_.part(0)), rest());
    }
    emitter_.begin(point_);
    if (test.delay > 0) emitter_.emit(block_, {.opcode = Opcode::suspend, .a = test.delay});

    Paths paths(emitter_);
    Head head(paths, point_.live.registers);
    known_.tentatively([&] { return leaves_no_code(emitter_, test, head); });
    emitter_.begin(point_);
    Outcomes outcomes = compile_tests(emitter_, paths, block_, head);
    Head passed(head, head.all_tests());
    const bool is_jump = !emitter_.dialect.rules_see_data && known_.tentatively([&] {
      Head again = passed;
      return leaves_no_code(emitter_, test, again);
    });
    Exits failed;
    if (is_jump) {
      failed = jump(test, passed, shared, outcomes.unknown);
    } else {
      block_.join(outcomes.unknown);
      goals_.create(block_, shared, point_);
      failed = attempt(block_, sequence(test.goals), rest());
    }
    failed.insert(failed.end(), outcomes.failed.begin(), outcomes.failed.end());
    return failed;
  }

 private:
  const Instruction* sequence(Forms goals) {
    return known_.tentatively([&] { return goals_.sequence(goals); });
  }
  const Instruction* rest() { return sequence(clause_.parts_from(1)); }

  Exits attempt(Block& block, const Instruction* test, const Instruction* rest) {
    const Level levels = std::max<Level>(1, goals_.levels_of(clause_.parts_from(1)));
    emitter_.begin(point_).test = clause_.parts.front();
    Instruction& made =
        emitter_.emit(block, {.opcode = Opcode::attempt, .a = levels, .b = once_ ? 1U : 0U});
    made.third = rest;
    block.end_with(test);
    return {&made.other};
  }

  // The head's variables stay where its tests have put them. If a test meets an unbound variable,
  // they are made there instead, and the head runs as part of the attempt.
  Exits jump(const Opened& test, Head& passed, const Slots& shared, const Exits& unknown) {
    leaves_no_code(emitter_, test, passed);
    Vec<Register> loaded;
    passed.add_loaded(passed.all_tests(), loaded);
    const Slots made_first = unknown_among(shared);
    for (const Slot slot : made_first) known_.add(slot);
    const Forms later = test.goals.subspan(test.head_size);
    const Instruction* body = rest();
    const Instruction* remainder = sequence(later);

    Exits failed;
    if (remainder == &proceed_instruction && made_first.empty()) {
      block_.end_with(body);
    } else {
      put_variables(block_, made_first);
      failed = attempt(block_, remainder, body);
    }
    if (unknown.empty()) return failed;

    Block head;
    goals_.add_built_ins(head, test.goals, test.head_size, nullptr);
    const Instruction* whole_test = head.end_with(remainder);
    Vec<Register> homes;
    for (const Slot slot : clause_.part(0).uses) {
      if (known_.has(slot)) homes.push_back(known_.home(slot));
    }
    std::erase_if(loaded, [&](Register each) { return std::ranges::count(homes, each) == 0; });
    loaded.insert(loaded.end(), made_first.begin(), made_first.end());
    block_.join(unknown);
    put_variables(block_, loaded);
    failed.push_back(attempt(block_, whole_test, body).front());
    return failed;
  }

  Slots unknown_among(Slots slots) const {
    std::erase_if(slots, [this](Slot slot) { return known_.has(slot); });
    return slots;
  }
  void put_variables(Block& block, std::span<const Register> places) {
    emitter_.begin(point_);
    for (const Register place : places) {
      emitter_.emit(block, {.opcode = Opcode::put_variable, .a = place});
    }
  }

  Emitter& emitter_;
  Known& known_;
  GoalCompiler goals_;
  Block& block_;
  const Form& clause_;
  const Point& point_;
  bool once_;
};

}  // namespace

const Instruction* compile_disjunction(Emitter& emitter, const Form& whole, Forms clauses,
                                       Delay delay) {
  return Disjunction(emitter).compile(whole, clauses, delay);
}

const Instruction* compile_attempts(Emitter& emitter, const Form& whole) {
  const bool once = whole.kind == Form::Kind::condu;
  Block block;
  emitter.begin(whole);
  emitter.emit(block, {.opcode = Opcode::suspend, .a = 1});
  Liveness liveness(whole.parts, emitter.known);
  for (std::size_t i = 0; i < whole.parts.size(); ++i) {
    const Form& clause = whole.part(i);
    // With no alternative to cut off, it is a plain sequence, and may end in a tail call.
    if (!once && i + 1 == whole.parts.size()) {
      return block.end_with(GoalCompiler(emitter).goal(clause));
    }
    const Point point{.live = liveness.at(i, emitter.known), .form = &whole};
    block.join(emitter.known.tentatively(
        [&] { return Attempt(emitter, block, clause, point, once).compile(); }));
  }
  return block.end_with(&fail_instruction);
}

}  // namespace chrkanren
