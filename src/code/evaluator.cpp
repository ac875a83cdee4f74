#include "code/evaluator.hpp"

#include <limits>

#include "state/attribute.hpp"
#include "term/host.hpp"

namespace chrkanren {

const Instruction* stop(Evaluator& /*evaluator*/, const Instruction& self, Term* /*registers*/) {
  return &self;
}

Handler handler_for(const Instruction& instruction, Dialect dialect) {
  const Opcode opcode = instruction.opcode;
  if (opcode < Opcode::apply) return making_handler(instruction, dialect);
  if (opcode < Opcode::get_constant) return computing_handler(instruction, dialect);
  if (opcode < Opcode::switch_on) {
    return instruction.matches() ? matching_handler(instruction)
                                 : unifying_handler(instruction, dialect);
  }
  if (opcode < Opcode::suspend) return deciding_handler(instruction, dialect);
  if (opcode < Opcode::find_partners) return control_handler(instruction, dialect);
  return instruction.stops() ? stop : joining_handler(instruction);
}

[[gnu::noinline]] void Evaluator::grow_registers(std::size_t needed) {
  const auto larger = [&](const Term* bank) {
    Term* copy = Collected<Term>().allocate(needed);
    std::copy_n(bank, registers.size(), copy);
    return copy;
  };
  spare_ = larger(spare_);
  registers = {larger(registers.data()), needed};
}

void Evaluator::read(Link::Entry& deferred) const {
  const Term value = extent.ask(deferred.thunk, {});
  if (value != deferred.value) deferred = {value, deferred.thunk};
  // Like a constraint, an attribute is looked up once in a query.
  deferred.epoch =
      value.as<Attribute>() != nullptr ? std::numeric_limits<Extent::Epoch>::max() : extent.epoch();
}

Term Evaluator::call(Term procedure, Terms operands, Suspect caller, Mode mode) {
  const bool matches = mode >= Mode::match;
  if (matches) procedure = consult_outermost(procedure);
  suspect = caller;
  if (!procedure.is_procedure()) {
    raise_error("~a~s is not a procedure", link->site->source.place_of(*caller.form), procedure);
  }
  Stack<Term, 8> resolved;
  for (const Term operand : matches ? operands : Terms()) {
    resolved.push(unifier.substitution.resolve(operand));
    consult_whole(resolved.top());
  }
  const Term result =
      matches ? extent.ask(procedure, resolved.items()) : extent.call(procedure, operands);
  suspect = {};
  return result;
}

}  // namespace chrkanren
