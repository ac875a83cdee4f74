#include "state/bridge.hpp"

#include <tuple>

#include "state/occurs.hpp"
#include "term/host.hpp"

namespace chrkanren {
namespace {

struct TypePredicate {
  const char* name;
  Sort sort;
};

// Only a user's type can hold a value that is no number, string or symbol.
constexpr std::array<TypePredicate, 14> type_predicates{{{"number?", Sort::number},
                                                         {"complex?", Sort::number},
                                                         {"real?", Sort::number},
                                                         {"rational?", Sort::number},
                                                         {"integer?", Sort::number},
                                                         {"exact-integer?", Sort::number},
                                                         {"string?", Sort::string},
                                                         {"symbol?", Sort::symbol},
                                                         {"boolean?", Sort::user},
                                                         {"char?", Sort::user},
                                                         {"keyword?", Sort::user},
                                                         {"null?", Sort::user},
                                                         {"pair?", Sort::user},
                                                         {"vector?", Sort::user}}};

const TypePredicate* type_predicate_named(Term name) {
  const auto* found = std::ranges::find(
      type_predicates, name, [](const TypePredicate& known) { return Term::symbol(known.name); });
  return found != type_predicates.end() ? found : nullptr;
}

bool is_ground(const Substitution& substitution, Term term) {
  return substitution.scan(term, [](Walked) { return false; }) != Substitution::Scan::stopped;
}

// Tagged terms, such as (inches n) and (feet n), differ in their tags.
bool layers_differ(const Substitution& substitution, Term a, Term b) {
  if (!a.is_compound()) return !equal_atoms(a, b);
  if (!a.same_constructor(b)) return true;
  if (a.arity() == 0) return false;
  a = substitution.walk(a.child(0)).term;
  b = substitution.walk(b.child(0)).term;
  return a.shape() == Shape::atom && !b.is_variable() && !equal_atoms(a, b);
}

bool rejects(const Substitution& substitution, Walked variable, Walked other) {
  const Type* type = type_of(variable.suspensions);
  if (other.term.is_variable()) {
    return type != nullptr && type_of(other.suspensions) != nullptr &&
           type_of(other.suspensions) != type;
  }
  if (type != nullptr && !type->contains(substitution.resolve(other.term))) return true;
  return !checked_value(substitution, variable.term, other.term);
}

}  // namespace

Sort sort_tested_by(Term name) {
  const TypePredicate* known = type_predicate_named(name);
  return known != nullptr ? known->sort : Sort::any;
}

bool Bridge::End::admits(const Substitution& substitution, Walked term) const {
  const auto procedure = [this] {
    return is_deferred ? Extent::current()->ask(predicate, {}) : predicate;
  };
  if (!term.term.is_variable()) {
    if (!trigger.matches(substitution, term.term)) return false;
    if (type == nullptr && !predicate) return true;
    const Term value = substitution.resolve(term.term);
    if (type != nullptr) return type->contains(value);
    // A predicate of the user's may look inside the term, and say otherwise once that is known.
    if (!is_ground(substitution, value) && sort_tested_by(predicate_name) == Sort::any) return true;
    return Extent::current()->ask(procedure(), {&value, 1}).is_true();
  }
  const Type* own = type_of(term.suspensions);
  if (own == nullptr) return true;
  if (!trigger.is_bare()) return own->contains(trigger.example);
  if (type != nullptr) return type == own;
  const TypePredicate* known = predicate ? type_predicate_named(predicate_name) : nullptr;
  return known == nullptr || known->sort == own->sort ||
         !is_primitive_named(procedure(), known->name);
}

bool awaits_bridge(std::span<const Bridge> bridges, const Substitution& substitution, Walked a,
                   Walked b) {
  if (a.term == b.term) return false;
  if (!a.term.is_variable()) std::swap(a, b);
  const auto spans = [&](Walked first, Walked second) {
    return std::ranges::any_of(bridges, [&](const Bridge& bridge) {
      return bridge.first.admits(substitution, first) && bridge.second.admits(substitution, second);
    });
  };
  if (a.term.is_variable()) return rejects(substitution, a, b) && (spans(a, b) || spans(b, a));
  return layers_differ(substitution, a.term, b.term) && (spans(a, b) || spans(b, a)) &&
         !(is_ground(substitution, a.term) && is_ground(substitution, b.term));
}

Term only_crossing(std::span<const Bridge> bridges, const Substitution& substitution,
                   Walked variable, Walked other) {
  Term only;
  for (const Bridge& bridge : bridges) {
    for (const auto& [near, far] :
         {std::tie(bridge.first, bridge.second), std::tie(bridge.second, bridge.first)}) {
      if (!near.admits(substitution, variable) || !far.admits(substitution, other)) continue;
      if (near.trigger.shape != Shape::atom || (only && !equal_atoms(only, near.trigger.example))) {
        return {};
      }
      only = near.trigger.example;
    }
  }
  return only;
}

}  // namespace chrkanren
