#include "meta/inspection.hpp"

#include "answer/reifier.hpp"
#include "machine/primitive.hpp"
#include "meta/copy.hpp"
#include "rules/store/linked.hpp"
#include "state/attribute.hpp"
#include "term/host.hpp"
#include "term/rebuild.hpp"

namespace chrkanren {
namespace {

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

// (add-to-bag bag template solvable?). The procedure judges a copy whose constraints may have no
// solution, which would fail the branch that empties the bag.
const Instruction* add_to_bag(Branch& branch, const Instruction& /*self*/) {
  Bag& bag = bag_in(branch, 0);
  Copier copier(branch, bag.first_new);
  const Copy copy = Copy::of(copier, branch[1]);
  const Term solvable = branch.substitution().walk(branch[2]).term;
  if (copy.may_be_solved(branch, solvable)) bag.copies.push_back(copy);
  return &fail_instruction;
}

const Instruction* impose_copy(Branch& branch, const Instruction& /*self*/) {
  const Copy& copy = *branch.substitution().walk(branch[0]).term.as<Copy>();
  return concluding(Instance(branch).impose(copy.constraints));
}

// (instance-of-copy copy term variables) unifies the term with an instance, which has the
// variables.
const Instruction* instance_of_copy(Branch& branch, const Instruction& /*self*/) {
  const Copy& copy = *branch.substitution().walk(branch[0]).term.as<Copy>();
  Instance instance(branch);
  const Term made = instance.of(copy.term);
  if (!instance.impose(copy.constraints)) return &fail_instruction;
  return concluding(branch.unifier().unify(list_of(instance.variables()), branch[2]) &&
                    branch.unifier().unify(made, branch[1]));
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

// (copy-except term copy shared)
const Instruction* copy_term(Branch& branch, const Instruction& /*self*/) {
  Copier copier(branch, branch.substitution().next_stamp());
  for (const Term variable : branch.substitution().variables_of(branch[2])) copier.share(variable);
  return unify_with(branch, Copy::of(copier, branch[0]).instantiate(branch), 1);
}

Term goal_of(Builtin callee, Term arguments) {
  return Term::object(make<Goal>(Goal::Kind::call, value_of(callee), arguments));
}

// A stored constraint, as the argument of a goal.
struct Found {
  Tag tag = tag_of<Found>;
  Constraint* constraint;
};

const Instruction* remove_found(Branch& branch, const Instruction& /*self*/) {
  Constraint* found = branch.store().current(*branch[0].as<Found>()->constraint);
  if (found == nullptr) return &fail_instruction;
  branch.store().remove(*found);
  if (branch.query.program.has_waiting_rules()) branch.await_rest();
  return concluding(true);
}

// `storedo`, or `forgeto` if the step's data is the primitive that removes.
const Instruction* stored(Branch& branch, const Instruction& self) {
  const Term pattern = branch.substitution().walk(branch[0]).term;
  const Goal* goal = pattern.as<Goal>();
  const Operator* callee = goal != nullptr ? goal->head.as<Operator>() : nullptr;
  if (callee == nullptr || callee->kind != Operator::Kind::constraint) {
    raise_error("~a expects a call of a constraint, but got ~s", owner_of(self).name, pattern);
  }
  ListBuilder cases;
  const Plan& plan = branch.propagator.plan_for(*callee);
  for (Constraint* constraint : branch.lookups.candidates(plan, items_of(goal->parts))) {
    for (const Term argument : constraint->arguments()) capture(argument);
    Term each = goal_of(Builtin::unify, list(goal->parts, list_of(constraint->arguments())));
    if (const Term remove = self.step->data) {
      // It goes first, or the equation could wake it.
      const Term found = Term::object(make<Found>(tag_of<Found>, constraint));
      const Term removal = Term::object(make<Goal>(Goal::Kind::call, remove, list(found)));
      each = goal_of(Builtin::conj, list(removal, each));
    }
    cases.add(each);
  }
  return about_to_run(branch, goal_of(Builtin::disj_in_order, cases.end_with(Term::nil())));
}

const Instruction* constrained(Branch& branch, const Instruction& /*self*/) {
  return unify_with(branch, list_of(constrained_variables(branch.lookups, branch[0])), 1);
}

template <class T>
bool is_among(const T* object, Term list) {
  while (list.is_pair() && list.car().as<T>() != object) list = list.cdr();
  return list.is_pair();
}

bool has_attribute_beyond(const Suspension* suspensions, Term attributes) {
  for (; suspensions != nullptr; suspensions = suspensions->next) {
    if (suspensions->kind != Suspension::Kind::attributed) continue;
    if (!is_among(suspensions->attribution->attribute, attributes)) return true;
  }
  return false;
}

const Instruction* stored_variables(Branch& branch, const Instruction& /*self*/) {
  const Substitution& substitution = branch.substitution();
  const Term except = substitution.resolve(branch[0]);
  if (scm_ilength(except.scm()) < 0) {
    raise_error("stored-variables expects a list of constraints and attributes, but got ~s",
                except);
  }
  ListBuilder found;
  for (const Constraint* constraint : branch.store().constraints(Store::Selection::open)) {
    const bool is_excepted = is_among(constraint->plan().constraint, except);
    for (const Term argument : constraint->arguments()) {
      substitution.scan(argument, [&](Walked variable) {
        if (!is_excepted || has_attribute_beyond(variable.suspensions, except)) {
          found.add(capture(variable.term));
        }
        return true;
      });
    }
  }
  return unify_with(branch, list_of(substitution.variables_of(found.end_with(Term::nil()))), 1);
}

// What a table would keep with the term, but on the branch's own variables.
const Instruction* residual_constraints(Branch& branch, const Instruction& /*self*/) {
  Copier copier(branch);
  copier.copy(branch[0]);
  const Term copies = copier.constraints(Copier::Scope::whole_store);
  const auto original = [&](Term part) {
    if (!part.is_variable()) return Rebuilt{part, part.known_ground()};
    const bool is_hole = owner_of(part.variable().stamp()) == Owner::none;
    return Rebuilt{is_hole ? copier.variables()[part.variable().position()] : part, true};
  };
  ListBuilder entries;
  for (const Term entry : items_of(copies)) {
    const auto* typed = entry.car().as<Suspension>();
    entries.add(cons(typed != nullptr ? typed->type->constraint : entry.car(),
                     rebuild<Unchanged::shared>(entry.cdr(), original)));
  }
  return unify_with(branch, entries.end_with(Term::nil()), 1);
}

const Instruction* answer_so_far(Branch& branch, const Instruction& /*self*/) {
  Reifier reifier(branch.query.extent, Format::paper, Showing::as_stored);
  return unify_with(branch, reifier.answer(branch, branch[0]), 1);
}

}  // namespace

Vec<const Operator*> inspection_primitives() {
  ensure_tag<Bag>("bag");
  ensure_tag<Copy>("copy");
  const auto primitive = [](const char* name, std::size_t arity, Action action) {
    return make_primitive(Term::symbol(name), arity, action);
  };
  ensure_tag<Found>("stored-constraint");
  Operator* forget = primitive("forgeto", 1, stored);
  forget->code = make_step(*forget, stored, 1, Term::object(primitive("forgeto", 1, remove_found)));
  return {forget,
          primitive("open-bag", 1, open_bag),
          primitive("add-to-bag", 3, add_to_bag),
          primitive("empty-bag", 2, empty_bag),
          primitive("impose-copy", 1, impose_copy),
          primitive("instance-of-copy", 3, instance_of_copy),
          primitive("copy-except", 3, copy_term),
          primitive("storedo", 1, stored),
          primitive("constrained-variables", 2, constrained),
          primitive("stored-variables", 2, stored_variables),
          primitive("residual-constraints", 2, residual_constraints),
          primitive("answer-so-far", 2, answer_so_far)};
}

}  // namespace chrkanren
