#include "answer/tail_calls.hpp"

#include <algorithm>
#include "limits/stack.hpp"

namespace chrkanren {

using Kind = Form::Kind;

// It follows the last exit from each link, so it never needs to go back to one.
Vec<Waypoint> TailCalls::between(Waypoint start, const Link* target) const {
  Vec<Waypoint> way;
  Links passed;
  for (Waypoint here = start;;) {
    Exits exits = exits_of(here);
    std::erase_if(exits, [&](Exit exit) { return !can_reach(exit.destination, target, passed); });
    const auto agreed = [&](auto Exit::*field) {
      const auto agrees = [&](const Exit& exit) { return exit.*field == exits.front().*field; };
      return !exits.empty() && std::ranges::all_of(exits, agrees) ? exits.front().*field : nullptr;
    };
    way.push_back({here.link, agreed(&Exit::goal)});
    Link* next = agreed(&Exit::destination);
    if (next == nullptr || next == target) return way;
    passed[Term::object(next)] = true;
    here = {next, &next->site->goals()};
  }
}

bool TailCalls::can_reach(Link* from, const Link* target, Links avoided) const {
  for (Vec<Link*> pending{from}; !pending.empty();) {
    Link* link = pending.back();
    pending.pop_back();
    if (link == nullptr || link == target) return true;
    if (std::exchange(avoided[Term::object(link)], true)) continue;
    for (const Exit exit : exits_of({link, &link->site->goals()})) {
      pending.push_back(exit.destination);
    }
  }
  return false;
}

TailCalls::Exits TailCalls::exits_of(Waypoint from) const {
  Exits exits;
  if (from.goal != nullptr) add_exits(*from.link, *from.goal, exits);
  return exits;
}

void TailCalls::add_exits(Link& link, const Form& goal, Exits& exits) const {
  require_stack();
  const Source& source = link.site->source;
  const auto add_each = [&](Forms goals) {
    for (const Form* each : goals) add_exits(link, *each, exits);
  };
  const auto add_last = [&](Forms goals) { add_each(goals.last(goals.empty() ? 0 : 1)); };
  switch (goal.kind) {
    case Kind::all:
    case Kind::fresh:
    case Kind::let:
    case Kind::remembered:
    case Kind::within: return add_last(goal.parts);
    case Kind::conde:
    case Kind::conda:
    case Kind::condu: return add_each(goal.parts);
    case Kind::branch: return add_each(goal.parts_from(1));
    case Kind::call:
      if (!source.combines_goals(goal)) return add_call(link, goal, exits);
      if (source.builtin_of(goal.part(0)) == Builtin::conj) return add_last(goal.parts_from(1));
      return add_each(goal.parts_from(1));
    default:
      if (source.builtin_of(goal) == Builtin::count) exits.push_back({&goal, nullptr});
  }
}

void TailCalls::add_call(Link& link, const Form& call, Exits& exits) const {
  if (call.part(0).kind == Kind::external && !link.entry(call.part(0).index).value) return;
  const auto add_if_entered = [&](const auto* relation_or_rule) {
    Link* entered = query_.linker.find(Term::object(relation_or_rule));
    if (entered != nullptr) exits.push_back({&call, entered->site != nullptr ? entered : nullptr});
  };
  const Operator* callee = callee_of(link, call);
  if (callee == nullptr || callee->combines_goals()) return exits.push_back({&call, nullptr});
  if (callee->has_code()) return add_if_entered(callee);
  // A built-in goal can wake any constraint.
  const bool wakes = callee->kind != Operator::Kind::constraint;
  const auto is_posted = [&](const Clause& clause) { return clause.callee == callee; };
  for (const Rule* rule : query_.program.rules()) {
    const bool may_be_woken = unwoken_ == nullptr || unwoken_->site != &rule->site;
    if ((wakes && may_be_woken) || std::ranges::any_of(rule->clauses, is_posted)) {
      add_if_entered(rule);
    }
  }
}

const Operator* TailCalls::callee_of(Link& link, const Form& call) {
  if (call.kind != Kind::call || call.part(0).kind != Kind::external) return nullptr;
  const Term value = link.entry(call.part(0).index).value;
  return value ? value.as<Operator>() : nullptr;
}

}  // namespace chrkanren
