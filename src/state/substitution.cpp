#include "state/substitution.hpp"

#include "state/heritage.hpp"
#include "term/host.hpp"

namespace chrkanren {
namespace {

// A branch's heritage is its entry for this variable, so it forks and backtracks like a binding.
Variable* heritage_key = nullptr;

}  // namespace

Suspension Substitution::no_suspensions{Suspension::Kind::type, nullptr};

void Substitution::initialize() {
  ensure_tag<Variable>("logic-variable");
  ensure_tag<Suspension>("suspension");
  no_suspensions.tag = tag_of<Suspension>;
  ensure_tag<Heritage>("heritage");
  heritage_key =
      &Term(scm_permanent_object(Variable::create(first_stored_stamp() - 1).scm())).variable();
}

const Heritage* Substitution::heritage() const {
  const Term entry = older_.find(heritage_key->position());
  return entry ? entry.as<Heritage>() : nullptr;
}

void Substitution::inherit(const Heritage& heritage) {
  if (heritage.bindings != nullptr && inherited_bindings(this->heritage()) == nullptr) {
    journal_ = heritage.bindings->journal_;
  }
  override(*heritage_key, Term::object(&heritage));
}

// Its value or its suspensions, if it is a variable of the store that the branch has adopted.
Term Substitution::inherited_entry(const Variable& variable) const {
  const Bindings* adopted =
      owner_of(variable.stamp()) == Owner::stores ? inherited_bindings(heritage()) : nullptr;
  if (adopted == nullptr) return {};
  if (variable.is_overridden()) {
    if (const Term own = older_.find(variable.position())) return own;
    if (const Term told = adopted->older_.find(variable.position())) return told;
  }
  return variable.content() ? variable.content() : Term::object(&no_suspensions);
}

[[gnu::noinline]] Walked Substitution::walk_old(Term term) const {
  do {
    const Variable& variable = term.variable();
    Term next = variable.content();
    if (!variable.is_bound()) {
      Term entry;
      if (owner_of(variable.stamp()) != owner_of(first_young_)) [[unlikely]] {
        entry = inherited_entry(variable);
        if (!entry) return walk_foreign(term);
      } else if (variable.is_overridden() && !is_young(variable)) {
        entry = older_.find(variable.position());
      }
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
