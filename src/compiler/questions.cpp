#include "compiler/questions.hpp"

#include "code/cases.hpp"

namespace chrkanren {
namespace {

constexpr std::array built_in_sorts{Sort::number, Sort::string, Sort::symbol};

Result passed_if(bool holds) { return holds ? Result::passed : Result::failed; }

bool is_seen_by_scheme(const Emitter& emitter, const Point& point, Register place) {
  for (std::size_t i = 0; i < point.live.slots.size(); ++i) {
    if (point.live.registers[i] == place && emitter.is_inspected(point.live.slots[i])) return true;
  }
  return false;
}

}  // namespace

Result result_of(const Test& test, const Edge& edge) {
  using enum Edge::Kind;
  if (edge.kind == unknown) return Result::unknown;
  switch (test.kind) {
    case Test::Kind::pair: return passed_if(edge.kind == pair);
    case Test::Kind::sort:
      return passed_if(edge.kind == atom ? fits(test.sort, edge.atom) : edge.sort == test.sort);
    case Test::Kind::atom:
      if (edge.kind == variable && fits(edge.sort, test.atom)) return Result::unknown;
      return passed_if(edge.kind == atom && edge.atom == test.atom);
    case Test::Kind::not_atom:
      if (edge.kind == variable) return Result::unknown;
      return passed_if(edge.kind != atom || edge.atom != test.atom);
    case Test::Kind::same:
    case Test::Kind::guard: return passed_if(edge.kind == identical);
    default: return passed_if(edge.kind == distinct);
  }
}

bool Question::covers(const Test& test) const {
  if (test.guard != nullptr || first_.guard != nullptr) return test.guard == first_.guard;
  if (test.compares() != first_.compares()) return false;
  return test.compares()
             ? std::minmax(test.subject, test.other) == std::minmax(first_.subject, first_.other)
             : test.subject == first_.subject;
}

void Question::add(const Test& covered) {
  is_first_ = is_first_ && covered.is_first;
  if (covered.atom && std::exchange(has_atom_[covered.atom], true)) return;
  if (covered.atom) atoms_.push_back(covered.atom);
  examples_.push_back(covered.atom ? covered.atom : covered.example);
}

Vec<Edge> Question::edges() const {
  using enum Edge::Kind;
  if (first_.compares() || first_.guard != nullptr) return {{identical}, {distinct}, {unknown}};
  Vec<Edge> all{{pair}, {unknown}, {other_atom}};
  for (const Sort sort : built_in_sorts) {
    all.insert(all.end(), {{other_atom, {}, sort}, {variable, {}, sort}});
  }
  for (const Term each : atoms_) all.push_back({atom, each});
  return all;
}

Vec<Exits> Question::write(Emitter& emitter, Paths& paths, Instruction& node) const {
  if (first_.guard != nullptr) {
    // The node is a jump to the guard's code.
    emitter.begin({.live = node.point->live, .form = node.point->form});
    Block block;
    block.take_exits();
    block.join({&node.next});
    return first_.guard->compile(emitter, block);
  }
  Vec<Exits> exits;
  for (const Instruction** exit : write_test(emitter, paths, node)) exits.push_back({exit});
  return exits;
}

Exits Question::write_test(Emitter& emitter, Paths& paths, Instruction& node) const {
  node.a = first_.subject;
  node.d = is_first_ ? 0 : looks_ahead;
  if (first_.compares()) {
    node.opcode = Opcode::compare;
    node.b = first_.other;
    return {&node.next, &node.third, &node.other};
  }
  node.opcode = Opcode::switch_on;
  const Paths::Parts parts = paths.parts_of(first_.subject);
  node.b = parts.car;
  node.c = parts.cdr;
  if (!is_seen_by_scheme(emitter, *node.point, node.a)) node.d |= keeps_walked;

  auto* cases = make<Cases>();
  node.cases = cases;
  if (emitter.dialect.rules_see_data) cases->examples = examples_;
  Exits exits{&node.next, &node.other, cases->other_atoms.data()};
  for (const Sort sort : built_in_sorts) {
    const auto index = static_cast<std::size_t>(sort);
    exits.insert(exits.end(), {&cases->other_atoms.at(index), &cases->variables.at(index)});
  }
  if (atoms_.empty()) return exits;
  cases->first.atom = atoms_.front().identity();
  exits.push_back(&cases->first.code);
  // With this much room the table does not move, and most searches end at once.
  cases->later.resize(2 * atoms_.size());
  for (const Term each : Terms(atoms_).subspan(1)) {
    const Cases::Case key{each.identity()};
    exits.push_back(&(cases->later.place_for(key.hash(), key) = key).code);
  }
  return exits;
}

}  // namespace chrkanren
