#include "meta/inspection.hpp"

#include "machine/primitive.hpp"
#include "meta/copy.hpp"
#include "rules/linked.hpp"
#include "term/host.hpp"

namespace chrkanren {
namespace {

struct Copy {
  Term term;
  Term constraints;

  static Copy of(Branch& branch, Term term, Stamp first_new) {
    Copier copier(branch, first_new);
    return {copier.copy(term), copier.constraints(Copier::Scope::linked)};
  }
  // Gives nothing on failure.
  Term instantiate(Branch& branch) const {
    Instance instance(branch);
    const Term made = instance.of(term);
    return instance.impose(constraints) ? made : Term();
  }
};

// The copies that the branches of one `findallo` have made. They all share it.
struct Bag {
  Tag tag = tag_of<Bag>;
  Stamp first_new;
  Vec<Copy> copies{};
};

Bag& bag_in(Branch& branch, Slot slot) {
  return *branch.substitution().walk(branch[slot]).term.as<Bag>();
}

const Instruction* unify_with(Branch& branch, Term made, Slot slot) {
  return concluding(made && branch.unifier().unify(made, branch[slot]));
}

const Instruction* open_bag(Branch& branch, const Instruction& /*self*/) {
  return unify_with(
      branch, Term::object(make<Bag>(tag_of<Bag>, branch.substitution().next_stamp())).as_ground(),
      0);
}

const Instruction* add_to_bag(Branch& branch, const Instruction& /*self*/) {
  Bag& bag = bag_in(branch, 0);
  bag.copies.push_back(Copy::of(branch, branch[1], bag.first_new));
  return &fail_instruction;
}

const Instruction* empty_bag(Branch& branch, const Instruction& /*self*/) {
  ListBuilder items;
  for (const Copy& copy : std::exchange(bag_in(branch, 0).copies, {})) {
    const Term item = copy.instantiate(branch);
    if (!item) return &fail_instruction;
    items.add(item);
  }
  return unify_with(branch, items.end_with(Term::nil()), 1);
}

const Instruction* copy_term(Branch& branch, const Instruction& /*self*/) {
  const Copy copy = Copy::of(branch, branch[0], branch.substitution().next_stamp());
  return unify_with(branch, copy.instantiate(branch), 1);
}

Term goal_of(Builtin callee, Term arguments) {
  return Term::object(make<Goal>(Goal::Kind::call, value_of(callee), arguments));
}

// The stored calls of `callee`, oldest first, but for some that cannot unify with `arguments`.
Vec<const Constraint*> candidates(Branch& branch, const Operator& callee, Term arguments) {
  const Store& store = branch.store();
  const Shelf* shelf = store.shelf(branch.propagator.plan_for(callee).shelf);
  if (shelf == nullptr) return {};
  Vec<std::pair<std::size_t, Term>> atoms;
  for (std::size_t i = 0; arguments.is_pair() && branch.may_switch; ++i) {
    const Term argument = branch.substitution().walk(arguments.car()).term;
    if (argument.shape() == Shape::atom) atoms.emplace_back(i, argument);
    arguments = arguments.cdr();
  }
  Vec<const Constraint*> found;
  for (Chain rest = shelf->all().chain; !rest.empty(); rest = rest.rest()) {
    const Constraint& member = rest.first();
    const auto differs = [&](const std::pair<std::size_t, Term>& atom) {
      const Term own = branch.substitution().walk(member.arguments()[atom.first]).term;
      return !equal_atoms(own, atom.second) && (own.is_immediate() || own.shape() == Shape::atom);
    };
    if (member.plan().constraint != &callee || std::ranges::any_of(atoms, differs)) continue;
    if (store.is_alive(member)) found.push_back(&member);
  }
  std::ranges::sort(found, {}, &Constraint::identity);
  return found;
}

const Instruction* stored(Branch& branch, const Instruction& /*self*/) {
  const Term pattern = branch.substitution().walk(branch[0]).term;
  const Goal* goal = pattern.as<Goal>();
  const Operator* callee = goal != nullptr ? goal->head.as<Operator>() : nullptr;
  if (callee == nullptr || callee->kind != Operator::Kind::constraint) {
    raise_error("storedo expects a call of a constraint, but got ~s", pattern);
  }
  ListBuilder cases;
  for (const Constraint* constraint : candidates(branch, *callee, goal->parts)) {
    for (const Term argument : constraint->arguments()) capture(argument);
    cases.add(goal_of(Builtin::unify, list(goal->parts, list_of(constraint->arguments()))));
  }
  return about_to_run(branch, goal_of(Builtin::disj_in_order, cases.end_with(Term::nil())));
}

const Instruction* constrained(Branch& branch, const Instruction& /*self*/) {
  return unify_with(
      branch, list_of(constrained_variables(branch.substitution(), branch.store(), branch[0])), 1);
}

}  // namespace

Vec<const Operator*> inspection_primitives() {
  ensure_tag<Bag>("bag");
  const auto primitive = [](const char* name, std::size_t arity, Action action) {
    return make_primitive(Term::symbol(name), arity, action);
  };
  return {primitive("open-bag", 1, open_bag),   primitive("add-to-bag", 2, add_to_bag),
          primitive("empty-bag", 2, empty_bag), primitive("copy-termo", 2, copy_term),
          primitive("storedo", 1, stored),      primitive("constrained-variables", 2, constrained)};
}

}  // namespace chrkanren
