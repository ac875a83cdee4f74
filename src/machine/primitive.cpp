#include "machine/primitive.hpp"

#include <numeric>

namespace chrkanren {

const Instruction* make_step(const Operator& owner, Action action, std::size_t live, Term data,
                             Timing timing) {
  auto* registers = make<Vec<Register>>(Vec<Register>(live));
  std::iota(registers->begin(), registers->end(), 0);
  auto* made = make<Instruction>(Opcode::perform);
  made->step = make<Step>(action, &owner, data, timing);
  made->point = make<Point>(Live{*registers}, made);
  made->handler = handler_for(*made, {});
  return made;
}

Operator* make_primitive(Term name, std::size_t arity, Action action) {
  auto* primitive = make<Operator>(Operator::Kind::primitive, name, arity);
  primitive->code = make_step(*primitive, action, arity);
  return primitive;
}

}  // namespace chrkanren
