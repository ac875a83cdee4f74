#include "rules/linked.hpp"

#include "state/attribute.hpp"
#include "state/congruence.hpp"

namespace chrkanren {

Vec<Term> linked_variables(const Substitution& substitution, const Store& store, Term term) {
  // A group is the variables of one constraint. Groups are found outward from the store and `term`.
  Vec<Vec<Term>> groups;
  Table<Term, Vec<std::size_t>> groups_of;
  Vec<Term> unexplored;
  const auto add_group = [&](Term members) {
    groups.push_back(substitution.variables_of(members));
    for (const Term variable : groups.back()) {
      Vec<std::size_t>& own = groups_of[variable];
      if (own.empty()) unexplored.push_back(variable);
      own.push_back(groups.size() - 1);
    }
  };
  add_group(term);
  for (const Constraint* constraint : store.constraints(Store::Selection::open)) {
    add_group(list_of(constraint->arguments()));
  }
  Table<Term, bool> demons;
  while (!unexplored.empty()) {
    const Term variable = unexplored.back();
    unexplored.pop_back();
    for (const Mark* mark = substitution.walk(variable).marks; mark != nullptr; mark = mark->next) {
      if (mark->term) add_group(list(variable, mark->term, mark->others));
      if (mark->kind != Mark::Kind::attributed) continue;
      mark->attribution->for_each_live_demon(substitution, [&](const Demon& demon) {
        if (!std::exchange(demons[Term::object(&demon)], true)) add_group(demon.triggers);
      });
    }
  }

  Vec<Term> linked;
  Table<Term, bool> seen;
  const auto reach = [&](std::size_t group) {
    for (const Term variable : std::exchange(groups[group], {})) {
      if (!std::exchange(seen[variable], true)) linked.push_back(capture(variable));
    }
  };
  reach(0);
  for (std::size_t done = 0; done < linked.size();) {
    std::ranges::for_each(groups_of[linked[done++]], reach);
  }
  return linked;
}

Vec<Term> constrained_variables(const Substitution& substitution, const Store& store, Term term) {
  Table<Term, bool> is_stored;
  for (const Constraint* constraint : store.constraints(Store::Selection::open)) {
    substitution.scan(list_of(constraint->arguments()),
                      [&](Walked variable) { return is_stored[variable.term] = true; });
  }
  Vec<Term> found;
  for (const Term variable : substitution.variables_of(term)) {
    const Mark* mark = substitution.walk(variable).marks;
    while (mark != nullptr && mark->is_watcher()) mark = mark->next;
    if (mark != nullptr || is_stored[variable]) found.push_back(capture(variable));
  }
  return found;
}

}  // namespace chrkanren
