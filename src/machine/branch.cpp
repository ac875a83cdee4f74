#include "machine/branch.hpp"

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
      pace(query.extent) {
  propagator.store.load(state.store.version());
  spare_registers(std::max(Evaluator::fewest_registers, query.program.slot_count()));
}

// Code makes variables without checking each time that their numbers have not run out.
[[gnu::noinline]] const Instruction* Branch::review_work(const Instruction& next) {
  substitution().require_fresh();
  return pace.review_work() ? &next : give_way(next);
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
