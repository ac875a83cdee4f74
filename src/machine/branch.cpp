#include "machine/branch.hpp"

#include "machine/caller.hpp"
#include "machine/narration.hpp"
#include "term/host.hpp"

namespace chrkanren {

const Instruction Branch::yield_instruction{.opcode = Opcode::yield, .handler = stop};

Branch::Branch(Query& query, const State& state, Observer* observer)
    : query(query),
      observer(observer),
      may_switch(!query.program.extensions().reach_plain_data() &&
                 !query.program.extensions().cross_types()),
      evaluator(query.extent, Unifier(state.substitution, query.program.extensions()),
                query.program.uses(Technique::native_procedures)),
      propagator(query.program, evaluator, query.linker, query.extent, *this, observer != nullptr),
      lookups(propagator.store, evaluator.unifier, query.program.uses(Technique::store_indexes)),
      pace(query.extent),
      goal_runner(&run_instruction) {
  if (observer != nullptr && query.linker.dialect().is_narrated) [[unlikely]] {
    goal_runner = &narrated_run_instruction;
    // The observer tells by its continuation whether a goal is still running.
    continuations.keep_all();
  }
  propagator.store.load(state.store.version());
  spare_registers(std::max(Evaluator::fewest_registers, query.program.slot_count()));
}

// Code makes variables without checking each time that their numbers have not run out.
[[gnu::noinline]] const Instruction* Branch::review_work(const Instruction& next) {
  substitution().require_fresh();
  return pace.review_work() ? &next : give_way(next);
}

// Only the outermost propagation pushes the continuation, so that comes after every body.
void Branch::await_rest() {
  if (std::exchange(store().own_conflict_set().is_cycling, true)) return;
  continuations.push(Continuation::Kind::cycle, 1);
}

bool Branch::are_equal(Term a, Term b) {
  const Difference found = unifier().difference(a, b);
  if (!found.possible || found.pairs.empty() || !found.extended) {
    return found.possible && found.pairs.empty();
  }
  // A guard cannot give way to other branches, so it does not wait for ever.
  constexpr Steps most_steps = 1 << 22;
  const Verdict verdict = query.arbiter.verdict(*this, {a, b}, found.pairs, most_steps);
  if (verdict == Verdict::undecided) {
    raise_error("entailed: the rules on == do not decide whether ~s equals ~s",
                substitution().resolve(a), substitution().resolve(b));
  }
  return verdict == Verdict::entailed;
}

void Branch::abandon() {
  if (observer != nullptr) [[unlikely]] {
    observer->failed(*this);
  }
  unifier().agenda.clear();
  substitution().release();
  continuations.abandon();
}

}  // namespace chrkanren
