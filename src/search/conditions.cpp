#include "search/conditions.hpp"

namespace chrkanren {
namespace {

using Kind = Conditions::Kind;

std::ptrdiff_t count_built_in(const Suspension* suspensions) {
  std::ptrdiff_t count = 0;
  for (; suspensions != nullptr; suspensions = suspensions->next) {
    count += suspensions->is_watcher() ? 0 : 1;
  }
  return count;
}

TermPair sides_of(Term variable, const Suspension& disequality) {
  TermPair sides{list(capture(variable)), list(capture(disequality.term))};
  for (Term rest = disequality.others; rest.is_pair(); rest = rest.cdr()) {
    sides = {cons(rest.car().car(), sides.left), cons(rest.car().cdr(), sides.right)};
  }
  return sides;
}

}  // namespace

Baseline::Baseline(const State& state, TermPair equation)
    : first_stamp_(state.substitution.next_stamp()), first_serial_(state.store.next_serial()) {
  const Term both = cons(capture(equation.left), capture(equation.right));
  for (const Term variable : state.substitution.variables_of(both)) {
    variables_.push_back(state.substitution.walk(variable));
  }
}

Conditions Baseline::conditions_in(const State& answer) const {
  Conditions found;
  for (const Walked variable : variables_) read_suspensions(answer, variable, found);
  if (found.kind != Kind::constraints && answer.store.next_serial() != first_serial_) {
    read_store(answer, found);
  }
  return found;
}

// A sweep copies a list of suspensions, so the new ones are told by their number. They come first.
void Baseline::read_suspensions(const State& answer, Walked before, Conditions& found) const {
  const Suspension* suspensions = answer.substitution.walk(before.term).suspensions;
  if (suspensions == before.suspensions) return;
  std::ptrdiff_t added = count_built_in(suspensions) - count_built_in(before.suspensions);
  if (exposure_of(suspensions) != exposure_of(before.suspensions)) {
    added = count_built_in(suspensions);
  }
  for (const Suspension* suspension = suspensions; suspension != nullptr;
       suspension = suspension->next) {
    if (suspension->is_watcher()) {
      const bool is_new = suspension->watcher->identity() >= first_serial_ &&
                          answer.store.current(*suspension->watcher) != nullptr;
      if (is_new && !is_disequality(*suspension->watcher)) found.kind = Kind::constraints;
    } else if (added-- <= 0) {
    } else if (suspension->is_disequality()) {
      add_disequality(answer, sides_of(before.term, *suspension), found);
    } else if (suspension->kind != Suspension::Kind::type ||
               sort_of(before.suspensions) == Sort::any) {
      found.kind = Kind::constraints;
    }
  }
}

void Baseline::read_store(const State& answer, Conditions& found) const {
  for (const Constraint* constraint :
       answer.store.constraints(Store::Selection::all, first_serial_)) {
    const Terms arguments = constraint->arguments();
    if (is_disequality(*constraint)) {
      add_disequality(answer, {arguments[0], arguments[1]}, found);
      continue;
    }
    const bool is_private =
        constraint->plan().constraint->is_hidden() &&
        std::ranges::none_of(answer.substitution.variables_of(list_of(arguments)),
                             [this](Term variable) { return is_old(variable); });
    found.kind = std::max(found.kind, is_private ? Kind::bookkeeping : Kind::constraints);
  }
}

void Baseline::add_disequality(const State& answer, TermPair sides, Conditions& found) const {
  const Term both = answer.substitution.resolve(cons(capture(sides.left), capture(sides.right)));
  const Vec<Term> variables = answer.substitution.variables_of(both);
  const auto old = [this](Term variable) { return is_old(variable); };
  if (std::ranges::all_of(variables, old)) {
    found.disequalities.push_back({both.car(), both.cdr()});
  } else {
    found.kind = std::max(
        found.kind, std::ranges::any_of(variables, old) ? Kind::constraints : Kind::bookkeeping);
  }
}

}  // namespace chrkanren
