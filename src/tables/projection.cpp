#include "tables/projection.hpp"

#include "tables/outline.hpp"

namespace chrkanren {

bool Projection::plan(Branch& branch, Terms read, Term recorded) {
  const Substitution& substitution = branch.substitution();
  const auto is_ground = [](Term term) {
    return term.known_ground() || term.shape() == Shape::atom;
  };
  Stack<Constant, 8> variables;
  const auto place_of = [&](Term variable) -> const std::size_t* {
    for (const Constant& each : variables.items()) {
      if (each.value == variable) return &each.place;
    }
    return nullptr;
  };
  for (std::size_t i = 0; i < read.size(); ++i) {
    const auto [term, suspensions] = substitution.walk(read[i]);
    if (!term.is_variable()) {
      if (!is_ground(term) || !is_structural(branch.unifier().extensions, term)) return false;
      constants_.push({i, term});
    } else if (suspensions != nullptr) {
      return false;
    } else if (const std::size_t* earlier = place_of(term)) {
      repeats_.push({*earlier, i});
    } else {
      variables.push({i, term});
    }
  }
  for (answer_.push(Term::nil()); recorded.is_pair(); recorded = recorded.cdr()) {
    const Term term = substitution.resolve(recorded.car());
    if (term.is_variable()) {
      const std::size_t* place = place_of(term);
      if (place == nullptr) return false;
      moves_.push({*place, answer_.size()});
    } else if (!is_ground(term)) {
      return false;
    }
    answer_.push(term.is_variable() ? Term::nil() : term.as_ground());
  }
  return !branch.store().holds_any();
}

}  // namespace chrkanren
