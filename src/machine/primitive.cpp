#include "machine/primitive.hpp"

#include <numeric>

namespace chrkanren {

Instruction* make_step(const Operator& owner, Action action, std::size_t live, Term data) {
  auto* slots = make<Slots>(Slots(live));
  std::iota(slots->begin(), slots->end(), 0);
  return make<Instruction>(Instruction{.opcode = Instruction::Opcode::perform,
                                       .awaits_turn = true,
                                       .left = Template::of_constant(Term::object(&owner)),
                                       .right = Template::of_constant(data),
                                       .live = *slots,
                                       .perform = action});
}

Operator* make_primitive(Term name, std::size_t arity, Action action) {
  auto* primitive = make<Operator>(Operator::Kind::primitive, name, arity);
  primitive->code = make_step(*primitive, action, arity);
  return primitive;
}

const Instruction* concluding(bool succeeded) {
  // Like any built-in goal, this empty equation is followed by what is on the agenda.
  static const Instruction empty_equation{.opcode = Instruction::Opcode::unify_syntactically,
                                          .next = &proceed_instruction};
  return succeeded ? &empty_equation : &fail_instruction;
}

}  // namespace chrkanren
