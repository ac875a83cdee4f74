#include "machine/caller.hpp"

#include "rules/store/linked.hpp"
#include "term/host.hpp"

namespace chrkanren {
namespace {

// A list of goals is run from the first registers, which keeps any nest of them off the C++ stack.
constexpr Slot goals = 0;
constexpr Slot goal_count = 1;
constexpr Slot first_goal = 1;

}  // namespace

const Instruction* about_to_run(Branch& branch, Term goal) {
  branch[first_goal] = goal;
  return branch.goal_runner;
}

const Instruction* Caller::enter(Link& relation) {
  branch_.spare_registers(relation.register_count);
  branch_.swap_registers();
  return branch_.enter(relation);
}

const Instruction* Caller::call(const Instruction& call) {
  Evaluator& evaluator = branch_.evaluator;
  const bool is_by_name = call.car != Leaf::value;
  if (Link::Entry* known = is_by_name ? &evaluator.link->entry(call.b) : nullptr;
      known != nullptr && known->relation != nullptr && known->arity == call.c) {
    arguments_of(call);
    return enter(*known->relation);
  }
  if (const Instruction* wait = wait_for_turn(evaluator, call)) return wait;
  if (!is_by_name) return call_value(branch_[call.a], arguments_of(call), *call.point);
  Link::Entry& entry = evaluator.external(call.b);
  if (entry.plan != nullptr && entry.arity == call.c) {
    return propagation_.post(*entry.plan, arguments_of(call).data());
  }
  if (const Operator* callee = entry.value.as<Operator>();
      callee != nullptr && branch_.observer == nullptr) {
    entry.arity = static_cast<std::uint32_t>(callee->arity);
    if (callee->kind == Operator::Kind::constraint) {
      entry.plan = &branch_.propagator.plan_for(*callee);
    } else if (callee->has_code() && !resolves_for(callee)) {
      entry.relation = &branch_.query.linker.link(*callee);
    }
  }
  return call_value(entry.value, arguments_of(call), *call.point);
}

const Instruction* Caller::call_value(Term callee, std::span<Term> arguments, const Point& from) {
  const Operator* known = callee.as<Operator>();
  if (resolves_for(known)) {
    for (Term& argument : arguments) argument = branch_.substitution().resolve(argument);
  }
  Evaluator& evaluator = branch_.evaluator;
  if (known == nullptr) return run(evaluator.call(callee, arguments, {from.form, &from}), from);
  if (!known->accepts(arguments.size())) {
    evaluator.suspect = {from.form, &from};
    raise_arity_error(*known, arguments.size(), evaluator.link->site->source.place_of(*from.form));
  }
  return call_operator(*known, arguments);
}

Term Caller::goal_from(Term procedure, std::span<Term> arguments, const Point& from) {
  if (resolves_for(nullptr)) {
    for (Term& argument : arguments) argument = branch_.substitution().resolve(argument);
  }
  return branch_.evaluator.call(procedure, arguments, {from.form, &from});
}

// A rule's body sees its variables resolved, and so does the Scheme code that it reaches.
bool Caller::resolves_for(const Operator* callee) const {
  if (branch_.evaluator.link->site->source.role != Source::Role::rule) return false;
  return callee == nullptr || (callee->kind == Operator::Kind::relation &&
                               !branch_.query.linker.link(*callee).site->is_self_contained);
}

const Instruction* Caller::call_operator(const Operator& callee, Terms arguments) {
  using Kind = Operator::Kind;
  Unifier& unifier = branch_.unifier();
  const auto conclude = [this](bool succeeded) { return propagation_.conclude(succeeded); };
  switch (callee.kind) {
    case Kind::relation:
    case Kind::primitive: {
      if (branch_.observer != nullptr) branch_.observer->called(branch_, callee, arguments);
      return enter(branch_.query.linker.link(callee));
    }
    case Kind::constraint:
      return propagation_.post(branch_.propagator.plan_for(callee), arguments.data());
    case Kind::type: return conclude(unifier.constrain(*callee.type, arguments[0]));
    case Kind::unify: return conclude(unifier.unify(arguments[0], arguments[1]));
    case Kind::unify_syntactically:
      return conclude(unifier.unify_syntactically(arguments[0], arguments[1]));
    case Kind::disunify: return conclude(unifier.disunify(arguments[0], arguments[1]));
    case Kind::absento: return conclude(unifier.absent(arguments[0], arguments[1]));
    case Kind::linked_variables: {
      const Term linked = list_of(linked_variables(branch_.lookups, arguments[0]));
      return conclude(unifier.unify(linked, arguments[1]));
    }
    default: return combine(callee, list_of(arguments));
  }
}

const Instruction* Caller::run(Term value, const Point& from) {
  const Goal* goal = value.as<Goal>();
  if (goal == nullptr) {
    const Link* link = branch_.evaluator.link;
    const Form* form = from.form;
    branch_.evaluator.suspect = {form, &from};
    raise_error("~aexpected a goal, but got ~s",
                form != nullptr ? link->site->source.place_of(*form) : Term::string(""), value);
  }
  if (goal->kind == Goal::Kind::site) return enter_site(*goal);
  const Operator& callee = *goal->head.as<Operator>();
  if (callee.combines_goals()) return combine(callee, goal->parts);
  const std::span arguments = branch_.spare_registers(callee.arity).first(callee.arity);
  Term rest = goal->parts;
  // Each rule of a constraint would otherwise look its arguments up again.
  const bool walks = callee.kind == Operator::Kind::constraint;
  for (Term& argument : arguments) {
    argument = std::exchange(rest, rest.cdr()).car();
    if (walks) argument = branch_.substitution().walk(argument).term;
  }
  return call_operator(callee, arguments);
}

const Instruction* Caller::enter_site(const Goal& goal) {
  Query& query = branch_.query;
  const Term externals = query.extent.ask(goal.parts, {});
  Link* link = query.linker.find(goal.head);
  if (link == nullptr) link = &query.linker.link(goal.head, goal.head, externals);
  const Source& source = link->site->source;
  const std::span bank = branch_.spare_registers(link->register_count);
  for (Slot i = 0; i < source.externals.size(); ++i) {
    bank[source.slot_of_external(i)] = externals.child(i);
  }
  return enter(*link);
}

const Instruction* Caller::combine(const Operator& connective, Term parts) {
  branch_[goals] = parts;
  if (connective.kind == Operator::Kind::disj) return &one_of_instruction;
  if (connective.kind == Operator::Kind::disj_in_order) return &in_order_instruction;
  Fixnum count = 0;
  for (; parts.is_pair(); parts = parts.cdr()) ++count;
  branch_[goal_count] = Term::fixnum(count);
  return count > 0 ? &all_of_instruction : &proceed_instruction;
}

// Goals in sequence nest to the left, so each stands for one more bind around the first.
const Instruction* Caller::all_of() {
  const Term all = branch_[goals];
  if (const Fixnum rest = branch_[goal_count].to_fixnum() - 1; rest > 0) {
    branch_[goals] = all.cdr();
    branch_[goal_count] = Term::fixnum(rest);
    branch_.push(all_of_instruction, static_cast<Level>(rest));
  }
  return about_to_run(branch_, all.car());
}

const Instruction* Caller::one_of(const Instruction& self) {
  const Term all = branch_[goals];
  if (!all.is_pair()) return &fail_instruction;
  const Instruction* first = about_to_run(branch_, all.car());
  if (!all.cdr().is_pair()) return first;
  branch_[goals] = all.cdr();
  return branch_.ask(
      {self.opcode == Opcode::one_of ? Request::Kind::fork : Request::Kind::order, first, &self});
}

}  // namespace chrkanren
