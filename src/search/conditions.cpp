#include "search/conditions.hpp"

namespace chrkanren {
namespace {

using Kind = Conditions::Kind;

std::ptrdiff_t count_built_in(const Mark* marks) {
  std::ptrdiff_t count = 0;
  for (; marks != nullptr; marks = marks->next) count += marks->is_watcher() ? 0 : 1;
  return count;
}

TermPair sides_of(Term variable, const Mark& disequality) {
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
  for (const Walked variable : variables_) read_marks(answer, variable, found);
  if (found.kind != Kind::constraints && answer.store.next_serial() != first_serial_) {
    read_store(answer, found);
  }
  return found;
}

// A sweep copies a list of marks, so the new ones are told by their number. They come first.
void Baseline::read_marks(const State& answer, Walked before, Conditions& found) const {
  const Mark* marks = answer.substitution.walk(before.term).marks;
  if (marks == before.marks) return;
  std::ptrdiff_t added = count_built_in(marks) - count_built_in(before.marks);
  if (exposure_of(marks) != exposure_of(before.marks)) added = count_built_in(marks);
  for (const Mark* mark = marks; mark != nullptr; mark = mark->next) {
    if (mark->is_watcher()) {
      const bool is_new = mark->watcher->identity() >= first_serial_ &&
                          answer.store.current(*mark->watcher) != nullptr;
      if (is_new && !is_disequality(*mark->watcher)) found.kind = Kind::constraints;
    } else if (added-- <= 0) {
    } else if (mark->is_disequality()) {
      add_disequality(answer, sides_of(before.term, *mark), found);
    } else if (mark->kind != Mark::Kind::type || sort_of(before.marks) == Sort::any) {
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
