#include "state/substitution.hpp"

#include "term/host.hpp"

namespace chrkanren {

Suspension Substitution::no_suspensions{Suspension::Kind::type, nullptr};

void Substitution::initialize() {
  ensure_tag<Variable>("logic-variable");
  ensure_tag<Suspension>("suspension");
  no_suspensions.tag = tag_of<Suspension>;
}

[[gnu::noinline]] Walked Substitution::walk_old(Term term) const {
  do {
    const Variable& variable = term.variable();
    Term next = variable.content();
    if (!variable.is_bound()) {
      if (owner_of(variable.stamp()) != owner_of(first_young_)) [[unlikely]] {
        return walk_foreign(term);
      }
      const Term entry = variable.is_overridden() && !is_young(variable)
                             ? older_.find(variable.position())
                             : Term();
      if (!entry) return {term, as_suspensions(next)};
      if (const Suspension* suspensions = entry.as<Suspension>()) {
        return {term, suspensions == &no_suspensions ? nullptr : suspensions};
      }
      next = entry;
    }
    term = next;
  } while (term.is_variable());
  return {term};
}

[[gnu::noinline]] Walked Substitution::walk_foreign(Term term) const {
  if (owner_of(first_young_) == Owner::none) return {term};
  Extent* extent = Extent::current();
  if (extent == nullptr) raise_error("the logic variable ~s is used outside any query", term);
  return walk(extent->stand_in(term));
}

void Substitution::run_out_of_variables() {
  raise_error("one branch of the search has made more than ~a variables",
              Term::fixnum(last_position));
}

Vec<Term> Substitution::variables_of(Term term) const {
  Vec<Term> variables;
  Table<Term, bool> seen;
  scan(term, [&](Walked found) {
    if (!std::exchange(seen[found.term], true)) variables.push_back(found.term);
    return true;
  });
  return variables;
}

}  // namespace chrkanren
