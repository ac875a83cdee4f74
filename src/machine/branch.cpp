#include "machine/branch.hpp"

namespace chrkanren {

const Instruction Branch::yield_instruction{Instruction::Opcode::yield};

Branch::Branch(Query& query, const State& state, Observer* observer)
    : query(query),
      observer(observer),
      may_switch(query.program.uses(Technique::clause_indexing) &&
                 !query.program.extensions().reach_plain_data() &&
                 !query.program.extensions().cross_types()),
      evaluator(query.extent, Unifier(state.substitution, query.program.extensions()),
                query.program.uses(Technique::native_procedures)),
      propagator(query.program, evaluator, query.linker, query.extent, *this, observer != nullptr),
      lookups(propagator.store, evaluator.unifier, query.program.uses(Technique::store_indexes)),
      pace(query.extent) {
  propagator.store = state.store;
  constexpr std::size_t fewest_registers = 15;
  grow_registers(std::max(fewest_registers, query.program.slot_count()));
}

[[gnu::noinline]] void Branch::grow_registers(std::size_t needed) {
  const auto larger = [&](const Term* bank) {
    Term* copy = Collected<Term>().allocate(needed);
    std::copy_n(bank, evaluator.registers.size(), copy);
    return copy;
  };
  spare_ = larger(spare_);
  evaluator.registers = {larger(evaluator.registers.data()), needed};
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
