#include "rules/store/linked.hpp"

#include "state/attribute.hpp"

namespace chrkanren {
namespace {

// The index also knows the suspensions on variables whose stored constraints are gone. So that
// links do not depend on its past, a suspension counts only if its holder is anchored: it is
// shared, or in a stored constraint, or in a suspension whose holder is anchored.
class Anchors {
 public:
  Anchors(Lookups& lookups, const Sharing& sharing) : lookups_(lookups), sharing_(sharing) {}

  bool hold(Term variable) {
    Vec<Term> reached{variable};
    Table<Term, bool> seen;
    for (std::size_t done = 0; done < reached.size();) {
      const Term next = reached[done++];
      const bool* known = verdicts_.find(next);
      if (known != nullptr && !*known) continue;
      if (known != nullptr || sharing_.has(next)) return verdicts_[variable] = true;
      const MentionIndex::Mentions mentions = lookups_.mentions_of(next);
      if (!mentions.constraints.empty()) return verdicts_[variable] = true;
      for (const HeldSuspension held : mentions.suspensions) {
        if (!std::exchange(seen[held.holder], true)) reached.push_back(held.holder);
      }
    }
    for (const Term each : reached) verdicts_[each] = false;
    return false;
  }

 private:
  Lookups& lookups_;
  const Sharing& sharing_;
  Table<Term, bool> verdicts_;
};

}  // namespace

bool Sharing::keeps(const Substitution& substitution, Term term) {
  const auto is_old = [this](Walked found) {
    const Variable& variable = found.term.variable();
    return variable.stamp() < first_new_ || Substitution::is_stand_in(variable);
  };
  if (first_new_ == 0 || !term.is_name() ||
      substitution.scan(term, is_old) == Substitution::Scan::stopped) {
    return false;
  }
  substitution.scan(term, [this](Walked found) { return variables_[found.term] = true; });
  return true;
}

Links links_of(Lookups& lookups, Term term, Sharing& sharing) {
  const Substitution& substitution = lookups.substitution();
  Links links;
  Table<Term, bool> seen;
  const auto is_new = [&](Term item) { return !std::exchange(seen[item], true); };
  const auto reach = [&](Term group) {
    const auto add = [&](Walked variable) {
      if (!sharing.has(variable.term) && is_new(variable.term)) {
        links.variables.push_back(capture(variable.term));
      }
      return true;
    };
    substitution.scan(group, add, [&](Term part) { return sharing.keeps(substitution, part); });
  };
  reach(term);
  if (links.variables.empty()) return links;
  lookups.update_mentions();
  for (const Term variable : sharing.listed()) lookups.include_suspensions_of(variable);

  Anchors anchors(lookups, sharing);
  Table<Word, bool> seen_constraints;
  for (std::size_t done = 0; done < links.variables.size();) {
    const Term variable = links.variables[done++];
    const MentionIndex::Mentions mentions = lookups.mentions_of(variable);
    for (Constraint* constraint : mentions.constraints) {
      if (std::exchange(seen_constraints[constraint->identity() + 1], true)) continue;
      links.constraints.push_back(constraint);
      reach(list_of(constraint->arguments()));
    }
    for (const HeldSuspension held : mentions.suspensions) {
      if (!is_new(Term::object(held.suspension)) || !anchors.hold(held.holder)) continue;
      if (sharing.has(held.holder)) links.shared_suspensions.push_back(held);
      reach(held.terms());
    }
    for (const Suspension* suspension = substitution.walk(variable).suspensions;
         suspension != nullptr; suspension = suspension->next) {
      if (suspension->may_mention_variables()) reach(list(suspension->term, suspension->others));
      if (suspension->kind != Suspension::Kind::attributed) continue;
      suspension->attribution->for_each_live_demon(substitution, [&](const Demon& demon) {
        if (is_new(Term::object(&demon))) reach(demon.triggers);
      });
    }
  }
  std::ranges::sort(links.constraints, {}, &Constraint::identity);
  return links;
}

Vec<Term> linked_variables(Lookups& lookups, Term term) {
  Sharing nothing;
  return links_of(lookups, term, nothing).variables;
}

Vec<Term> constrained_variables(Lookups& lookups, Term term) {
  const Substitution& substitution = lookups.substitution();
  Vec<Term> variables = substitution.variables_of(term);
  if (!variables.empty()) lookups.update_mentions();
  std::erase_if(variables, [&](Term variable) {
    const Suspension* suspension = substitution.walk(capture(variable)).suspensions;
    while (suspension != nullptr && suspension->is_watcher()) suspension = suspension->next;
    return suspension == nullptr && lookups.mentions_of(variable).constraints.empty();
  });
  return variables;
}

}  // namespace chrkanren
