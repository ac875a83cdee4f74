#include "meta/copy.hpp"

#include "answer/residue.hpp"
#include "meta/attributions.hpp"
#include "term/rebuild.hpp"

namespace chrkanren {
namespace {

// A type is not an operator, so it stands for itself.
Term as_term(const Type* type) { return Term::object(type->sole_suspension); }

}  // namespace

Term Copier::copy_unmarked(Term term) {
  if (term.is_variable()) return hole_for(term);
  const Substitution& substitution = branch_.substitution();
  return rebuild<Unchanged::shared>(substitution.resolve(term), [&](Term part) {
    if (part.is_variable()) return Rebuilt{hole_for(part), true};
    return Rebuilt{part, part.known_ground() || sharing_.keeps(substitution, part)};
  });
}

Term Copier::hole_for(Term variable) {
  for (std::size_t i = 0; i < std::min(variables_.size(), few); ++i) {
    if (variables()[i] == variable) return first_holes_.at(i);
  }
  if (const Term* hole = later_holes_.find(variable)) return *hole;
  if (sharing_.has(variable)) return variable;
  const std::size_t number = variables_.size();
  variables_.push(variable);
  Term& hole = number < few ? first_holes_.at(number) : later_holes_[variable];
  return hole = Variable::create(stamp_of(Owner::none, static_cast<Position>(number)));
}

Term Copier::constraints(Scope scope) {
  if (variables_.empty() && (scope == Scope::linked || branch_.store().is_unused())) {
    return Term::nil();
  }
  Vec<Term> users;
  Vec<TermPair> disequalities;
  const Links links = scope == Scope::linked
                          ? links_of(branch_.lookups, list_of(variables()), sharing_)
                          : Links{{}, branch_.store().constraints(), {}};
  for (const Constraint* constraint : links.constraints) {
    const Terms arguments = constraint->arguments();
    if (is_disequality(*constraint)) {
      disequalities.push_back({arguments[0], arguments[1]});
    } else {
      users.push_back(copy_goal(*constraint->plan().constraint, arguments));
    }
  }
  for (const auto [holder, suspension] : links.shared_suspensions) {
    if (suspension->kind == Suspension::Kind::absent) {
      users.push_back(
          copy_goal(operator_of(Builtin::absento), std::array{suspension->term, holder}));
      continue;
    }
    Vec<TermPair> pairs{{holder, suspension->term}};
    for (const Term pair : items_of(suspension->others)) pairs.push_back({pair.car(), pair.cdr()});
    disequalities.push_back(as_one_pair(pairs));
  }
  // A demon may bring in more variables.
  AttributionReader attributions(branch_.substitution());
  for (std::size_t done = 0; done < variables_.size();) {
    for (const Term known : attributions.read(variables()[done++])) users.push_back(copy(known));
  }

  Residue residue = residue_of(branch_.unifier(), variables(), disequalities, sharing_.variables());
  while (!residue.doubtful.empty()) {
    for (const Disequality& pairs : residue.doubtful) copy_disequality(pairs);
    residue = residue_of(branch_.unifier(), variables(), disequalities, sharing_.variables());
  }
  // Rules may match the built-in constraints, so those come first.
  ListBuilder all;
  for (const auto [type, variable] : residue.types) all.add(list(as_term(type), copy(variable)));
  for (const Disequality& pairs : residue.disequalities) all.add(copy_disequality(pairs));
  for (const auto [part, whole] : residue.absences) {
    all.add(copy_goal(operator_of(Builtin::absento), std::array{part, whole}));
  }
  return all.end_with(list_of(users));
}

Term Copier::copy_goal(const Operator& callee, Terms arguments) {
  return cons(Term::object(&callee).as_ground(), copy(list_of(arguments)));
}

// Which way round two variables stand, and which comes first, is an accident of their ages.
Term Copier::copy_disequality(std::span<const TermPair> pairs) {
  const auto rank = [](Term side) {
    const bool is_hole = side.is_variable() && owner_of(side.variable().stamp()) == Owner::none;
    return is_hole ? side.variable().position() : std::numeric_limits<Position>::max();
  };
  Vec<TermPair> copies;
  for (const auto [left, right] : pairs) {
    TermPair& sides = copies.emplace_back(TermPair{copy(left), copy(right)});
    if (rank(sides.right) < rank(sides.left)) std::swap(sides.left, sides.right);
  }
  std::ranges::sort(copies, {},
                    [&](TermPair sides) { return std::pair(rank(sides.left), rank(sides.right)); });
  const TermPair sides = as_one_pair(copies);
  return list(value_of(Builtin::disunify).as_ground(), sides.left, sides.right);
}

Term Instance::fill(Term copy) {
  return rebuild<Unchanged::shared>(copy, [this](Term part) {
    if (!part.is_variable()) return Rebuilt{part, part.known_ground()};
    // A shared variable is the query's own.
    if (owner_of(part.variable().stamp()) != Owner::none) return Rebuilt{part, true};
    const Position number = part.variable().position();
    while (variables_.size() <= number) variables_.push(capture(branch_.substitution().fresh()));
    return Rebuilt{variables()[number], true};
  });
}

bool Instance::impose(Term constraints) {
  Unifier& unifier = branch_.unifier();
  Propagator& propagator = branch_.propagator;
  const Serial first = branch_.store().next_serial();
  const auto holds = [&](Term head, Terms arguments) {
    if (const Suspension* suspension = head.as<Suspension>()) {
      return unifier.constrain(*suspension->type, arguments[0]);
    }
    if (const auto* attribute = head.as<Attribute>()) {
      restore_attribution(unifier, *attribute, arguments);
      return true;
    }
    const Operator& callee = *head.as<Operator>();
    switch (callee.kind) {
      case Operator::Kind::unify: return unifier.unify(arguments[0], arguments[1]);
      case Operator::Kind::disunify: return unifier.disunify(arguments[0], arguments[1]);
      case Operator::Kind::absento: return unifier.absent(arguments[0], arguments[1]);
      default: propagator.restore(propagator.plan_for(callee), arguments, first); return true;
    }
  };
  // Restoring a constraint matches rules, which must not overwrite the caller's registers.
  branch_.swap_registers();
  for (; constraints.is_pair(); constraints = constraints.cdr()) {
    const Term goal = constraints.car();
    if (!holds(goal.car(), items_of(of(goal.cdr())))) break;
  }
  if (!constraints.is_pair()) propagator.end_restoring(first);
  branch_.swap_registers();
  return !constraints.is_pair();
}

Term Copy::instantiate(Branch& branch) const {
  Instance instance(branch);
  const Term made = instance.of(term);
  return instance.impose(constraints) ? made : Term();
}

bool Copy::may_be_solved(Branch& branch, Term solvable) const {
  if (constraints.is_nil()) return true;
  const bool has_last_checks = branch.propagator.could_fire(operator_of(Builtin::reifying)) ||
                               (branch.unifier().extensions.any() && !branch.store().is_unused());
  return !has_last_checks ||
         branch.query.extent.call(solvable, std::array{Term::object(make<Copy>(*this))}).is_true();
}

}  // namespace chrkanren
