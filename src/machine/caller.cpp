#include "machine/caller.hpp"

#include "rules/store/linked.hpp"
#include "term/host.hpp"

namespace chrkanren {
namespace {

using Opcode = Instruction::Opcode;

// A list of goals is run from the first registers, which keeps any nest of them off the C++ stack.
constexpr Slot goals = 0;
constexpr Slot goal_count = 1;
constexpr Slot first_goal = 1;
constexpr std::array<Slot, 2> both{0, 1};

const Instruction all_of_goals{.opcode = Opcode::all_of, .live = both};
const Instruction one_of_goals{.opcode = Opcode::one_of, .live = Live(both).first(1)};
const Instruction goals_in_order{.opcode = Opcode::one_of_in_order, .live = Live(both).first(1)};
const Instruction run_first_goal{.opcode = Opcode::run,
                                 .awaits_turn = true,
                                 .left = Template::of_slot(first_goal),
                                 .live = Live(both).last(1)};

}  // namespace

const Instruction* about_to_run(Branch& branch, Term goal) {
  branch[first_goal] = goal;
  return &run_first_goal;
}

[[gnu::noinline]] const Instruction* Caller::call_generally(const Instruction& call) {
  if (branch_.pace.is_ahead()) return branch_.hold(call);
  Evaluator& evaluator = branch_.evaluator;
  if (call.left.kind != Template::Kind::external) {
    const Term callee = evaluator.build(call.left);
    return call_value(callee, build_arguments(branch_, call, call.arity), call);
  }
  const std::span arguments = build_arguments(branch_, call, call.arity);
  Link::Entry& entry = evaluator.external(call.left.index);
  if (const Operator* callee = entry.value.as<Operator>();
      callee != nullptr && branch_.observer == nullptr) {
    entry.arity = callee->arity;
    if (callee->kind == Operator::Kind::constraint) {
      entry.plan = &branch_.propagator.plan_for(*callee);
    } else if (callee->has_code() && !resolves_for(callee, call)) {
      entry.relation = &branch_.query.linker.link(*callee);
    }
  }
  return call_value(entry.value, arguments, call);
}

const Instruction* Caller::call_value(Term callee, std::span<Term> arguments,
                                      const Instruction& call) {
  const Operator* known = callee.as<Operator>();
  if (resolves_for(known, call)) {
    for (Term& argument : arguments) argument = branch_.substitution().resolve(argument);
  }
  Evaluator& evaluator = branch_.evaluator;
  if (known == nullptr) return run(evaluator.call(callee, arguments, *call.form), call.form);
  if (!known->accepts(arguments.size())) {
    evaluator.suspect = call.form;
    raise_arity_error(*known, arguments.size(), evaluator.link->site->source.place_of(*call.form));
  }
  return call_operator(*known, arguments);
}

// A rule's body sees its variables resolved, and so does the Scheme code that it reaches.
bool Caller::resolves_for(const Operator* callee, const Instruction& call) const {
  if (!call.is_in_rule || callee == nullptr) return call.is_in_rule;
  return callee->kind == Operator::Kind::relation &&
         !branch_.query.linker.link(*callee).site->is_self_contained;
}

const Instruction* Caller::call_operator(const Operator& callee, Terms arguments) {
  using Kind = Operator::Kind;
  Unifier& unifier = branch_.unifier();
  const auto conclude = [this](bool succeeded) { return propagation_.conclude(succeeded); };
  switch (callee.kind) {
    case Kind::relation:
    case Kind::primitive: {
      if (branch_.observer != nullptr) branch_.observer->called(branch_, callee, arguments);
      Link& link = branch_.query.linker.link(callee);
      branch_.spare_registers(link.register_count);
      return enter(branch_, link);
    }
    case Kind::constraint: return propagation_.post(branch_.propagator.plan_for(callee), arguments);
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

const Instruction* Caller::run(Term value, const Form* form) {
  const Goal* goal = value.as<Goal>();
  if (goal == nullptr) {
    const Link* link = branch_.evaluator.link;
    branch_.evaluator.suspect = form;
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
  return enter(branch_, *link);
}

const Instruction* Caller::combine(const Operator& connective, Term parts) {
  branch_[goals] = parts;
  if (connective.kind == Operator::Kind::disj) return &one_of_goals;
  if (connective.kind == Operator::Kind::disj_in_order) return &goals_in_order;
  Fixnum count = 0;
  for (; parts.is_pair(); parts = parts.cdr()) ++count;
  branch_[goal_count] = Term::fixnum(count);
  return count > 0 ? &all_of_goals : &proceed_instruction;
}

// Goals in sequence nest to the left, so each stands for one more bind around the first.
const Instruction* Caller::all_of() {
  const Term all = branch_[goals];
  if (const Fixnum rest = branch_[goal_count].to_fixnum() - 1; rest > 0) {
    branch_[goals] = all.cdr();
    branch_[goal_count] = Term::fixnum(rest);
    branch_.push(all_of_goals, static_cast<Level>(rest));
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
