#include "answer/reifier.hpp"

#include <charconv>

#include "answer/order.hpp"
#include "rules/store/linked.hpp"
#include "search/trial.hpp"
#include "state/heritage.hpp"

namespace chrkanren {
namespace {

Term label_of(Builtin type) { return operator_of(type).type->label; }
Term name_of(Builtin builtin) { return operator_of(builtin).name; }
// One value stands for the list of it.
Term bare(Term values) { return values.is_pair() && values.cdr().is_nil() ? values.car() : values; }

// Of those that came from stores, only the ones that are linked with the rest of the answer.
Vec<Constraint*> constraints_to_show(Branch& branch, Term values) {
  const Heritage* heritage = branch.substitution().heritage();
  if (heritage == nullptr) return branch.store().constraints(Store::Selection::not_hidden);
  const auto is_inherited = [=](const Constraint* each) {
    return heritage->includes(each->identity());
  };
  Vec<Constraint*> shown =
      branch.store().constraints(Store::Selection::not_hidden, heritage->first_own());
  std::erase_if(shown, is_inherited);
  for (const Constraint* added : shown) values = list_of(added->arguments(), values);
  Sharing nothing;
  for (Constraint* linked : links_of(branch.lookups, values, nothing).constraints) {
    if (is_inherited(linked) && !linked->plan().constraint->is_hidden()) shown.push_back(linked);
  }
  std::ranges::sort(shown, {}, &Constraint::identity);
  return shown;
}

}  // namespace

Term variable_name(std::size_t number) {
  std::array<char, 24> text{'_', '.'};
  return Term::symbol({text.data(), std::to_chars(&text[2], text.end(), number).ptr});
}

Term Reifier::answer(Branch& branch, Term query_values) {
  // After an answer with no variables, the next probably has none, and then needs only copying.
  if (variables_.empty() && branch.store().is_unused()) {
    const Term values = branch.substitution().copy(query_values);
    if (values.known_ground()) return format_ == Format::paper ? list(values) : bare(values);
  }
  return answer_in_full(branch, query_values);
}

Term Reifier::answer_in_full(Branch& branch, Term query_values) {
  naming_ = branch.substitution().scratch();
  variables_.clear();
  name_variables(query_values);

  Groups groups;
  Vec<TermPair> stored_disequalities;
  for (const Constraint* constraint : constraints_to_show(branch, query_values)) {
    Meter::note_turn();
    if (is_disequality(*constraint)) {
      stored_disequalities.push_back({constraint->arguments()[0], constraint->arguments()[1]});
    } else if (const Term term = shown(branch, *constraint); term.is_true()) {
      groups.users.push_back(named(term));
    }
  }
  // Sorting first keeps the names of hidden variables independent of the order of posting.
  sort_terms(groups.users);
  const std::size_t named_by_values = variables_.size();
  name_variables(list_of(groups.users));
  if (variables_.size() > named_by_values) {
    for (Term& term : groups.users) term = named(term);
    sort_terms(groups.users);
  }

  Residue residue = residue_of(branch.unifier(), variables_, stored_disequalities);
  while (!residue.doubtful.empty() && name_restricting_variables(branch, residue.doubtful)) {
    residue = residue_of(branch.unifier(), variables_, stored_disequalities);
  }
  for (const Disequality& each : residue.disequalities) {
    groups.disequalities.push_back(named_disequality(each));
  }
  for (const auto [type, variable] : residue.types) {
    groups.types.push_back(list(type->label, named(variable)));
  }
  for (const auto [part, variable] : residue.absences) {
    groups.absences.push_back(list(named(part), named(variable)));
  }

  const Term values = named(query_values);
  std::exchange(naming_, Substitution()).release();
  return format_ == Format::paper ? in_paper_format(values, groups)
                                  : in_minikanren_format(values, groups);
}

void Reifier::name_variables(Term term) {
  naming_.scan(term, [this](Walked variable) {
    Meter::note_turn();
    if (names_.size() == variables_.size()) names_.push_back(variable_name(names_.size()));
    naming_.bind(variable.term.variable(), names_[variables_.size()]);
    variables_.push_back(variable.term);
    return true;
  });
}

// A hidden variable is shown after all if it cannot be chosen to satisfy its disequality, and that
// could affect the variables that are shown. Returns whether there was one.
bool Reifier::name_restricting_variables(Branch& branch, std::span<const Disequality> doubtful) {
  Table<Term, bool> is_linked;
  for (const Term variable : linked_variables(branch.lookups, list_of(variables_))) {
    is_linked[variable] = true;
  }
  Vec<Term> restricting;
  for (const Disequality& pairs : doubtful) {
    const TermPair sides = as_one_pair(pairs);
    const Vec<Term> hidden = naming_.variables_of(list(sides.left, sides.right));
    if (is_linked[hidden.front()] && !Judge(branch).can_separate(sides, hidden)) {
      restricting.insert(restricting.end(), hidden.begin(), hidden.end());
    }
  }
  name_variables(list_of(restricting));
  return !restricting.empty();
}

// #f for a constraint that hides itself.
Term Reifier::shown(Branch& branch, const Constraint& constraint) {
  const Operator& callee = *constraint.plan().constraint;
  Vec<Term> arguments;
  for (const Term argument : constraint.arguments()) {
    arguments.push_back(branch.substitution().resolve(argument));
  }
  return showing_ == Showing::as_stored || callee.kind != Operator::Kind::constraint ||
                 callee.procedure.is_boolean()
             ? as_term(constraint.plan(), arguments)
             : extent_.call(callee.procedure, arguments);
}

Term Reifier::named_disequality(const Disequality& disequality) const {
  Meter::note_turn();
  Vec<Term> pairs;
  for (const auto [left, right] : disequality) {
    Term first = named(left);
    Term second = named(right);
    const bool is_symmetric = left.is_variable() == right.is_variable();
    if (is_symmetric && std::is_gt(compare_terms(first, second))) std::swap(first, second);
    pairs.push_back(list(first, second));
  }
  sort_terms(pairs);
  return list_of(pairs);
}

Term Reifier::in_paper_format(Term values, const Groups& groups) {
  Vec<Term> entries = groups.users;
  entries.insert(entries.end(), groups.types.begin(), groups.types.end());
  for (const Term pairs : groups.disequalities) {
    entries.push_back(cons(name_of(Builtin::disunify), pairs));
  }
  for (const Term absence : groups.absences) {
    entries.push_back(cons(name_of(Builtin::absento), absence));
  }
  if (entries.size() > groups.users.size()) sort_terms(entries);
  return cons(values, list_of(entries));
}

Term Reifier::in_minikanren_format(Term values, Groups groups) {
  Vec<Term> entries;
  const auto add_group = [&](Term label, Vec<Term>& members) {
    sort_terms(members);
    if (!members.empty()) entries.push_back(cons(label, list_of(members)));
  };
  const auto add_type = [&](Term label) {
    Vec<Term> variables;
    std::erase_if(groups.types, [&](Term typed) {
      if (typed.car() == label) variables.push_back(typed.cdr().car());
      return typed.car() == label;
    });
    add_group(label, variables);
  };
  add_group(name_of(Builtin::disunify), groups.disequalities);
  for (const Builtin type : {Builtin::numbero, Builtin::stringo, Builtin::symbolo}) {
    add_type(label_of(type));
  }
  add_group(name_of(Builtin::absento), groups.absences);
  sort_terms(groups.types);
  while (!groups.types.empty()) add_type(groups.types.front().car());
  entries.insert(entries.end(), groups.users.begin(), groups.users.end());

  return entries.empty() ? bare(values) : cons(bare(values), list_of(entries));
}

}  // namespace chrkanren
