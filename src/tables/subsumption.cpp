#include "tables/subsumption.hpp"

#include "tables/variants.hpp"
#include "term/rebuild.hpp"

namespace chrkanren {
namespace {

// What each hole of a copy stands for.
using Fillings = Table<Term, Term>;

// Fills the holes of `patterns` with parts of `terms`, and offers `equate` the parts that must then
// be equal. False if that refuses, or if `terms` do not show the constructors above some hole.
template <class Equate>
bool match_holes(const Extensions& extensions, const Substitution& substitution, Terms patterns,
                 Terms terms, Fillings& fillings, Equate equate) {
  Stack<TermPair> pending;
  Visits visits;
  for (std::size_t i = patterns.size(); i-- > 0;) pending.push({patterns[i], terms[i]});
  while (!pending.empty()) {
    const Term pattern = pending.top().left;
    const Term term = substitution.walk(pending.pop().right).term;
    if (pattern.is_variable()) {
      Term& filling = fillings[pattern];
      if (filling && !equate(filling, term)) return false;
      filling = term;
    } else if (pattern.known_ground() || !pattern.is_compound()) {
      if (!equate(pattern, term)) return false;
    } else if (!pattern.same_constructor(term) || extensions.cover(Substitution(), pattern)) {
      // A rule on `==` may refuse to bind a variable inside a term that it is about.
      return false;
    } else if (visits.first(pattern, term)) {
      for (std::size_t i = pattern.arity(); i-- > 0;) {
        pending.push({pattern.child(i), term.child(i)});
      }
    }
  }
  return true;
}

// The constraints on the filled holes, with those filled in. Nothing if one has other holes too.
std::optional<Vec<Term>> conditions_on(const Fillings& fillings, Term constraints) {
  Vec<Term> conditions;
  for (; constraints.is_pair(); constraints = constraints.cdr()) {
    bool is_linked = false;
    bool has_hidden = false;
    const Term filled = rebuild<Unchanged::shared>(constraints.car(), [&](Term part) {
      if (!part.is_variable()) return Rebuilt{part, part.known_ground()};
      const Term* filling = fillings.find(part);
      (filling != nullptr ? is_linked : has_hidden) = true;
      return Rebuilt{filling != nullptr ? *filling : part, true};
    });
    if (is_linked && has_hidden) return std::nullopt;
    if (is_linked) conditions.push_back(filled);
  }
  return conditions;
}

}  // namespace

bool subsumes(const Extensions& extensions, Answer general, Answer special) {
  Fillings fillings;
  if (!match_holes(extensions, Substitution(), general.values, special.values, fillings,
                   [](Term a, Term b) { return are_alike(a, b); })) {
    return false;
  }
  const std::optional<Vec<Term>> conditions = conditions_on(fillings, general.constraints);
  if (!conditions || conditions->empty()) return conditions.has_value();
  Table<Word, Term> known;
  for (const Term each : items_of(special.constraints)) known[hash_resolved(each) | 1U] = each;
  return std::ranges::all_of(*conditions, [&](Term condition) {
    const Term* found = known.find(hash_resolved(condition) | 1U);
    return found != nullptr && are_alike(*found, condition);
  });
}

std::optional<TermPair> instance_condition(const Extensions& extensions,
                                           const Substitution& substitution, Answer general,
                                           Terms terms) {
  Fillings fillings;
  TermPair sides{Term::nil(), Term::nil()};
  const auto equate = [&](Term a, Term b) {
    sides = {cons(capture(a), sides.left), cons(capture(b), sides.right)};
    return true;
  };
  if (!match_holes(extensions, substitution, general.values, terms, fillings, equate)) {
    return std::nullopt;
  }
  const std::optional<Vec<Term>> conditions = conditions_on(fillings, general.constraints);
  return conditions && conditions->empty() ? std::optional(sides) : std::nullopt;
}

Term restricted_by(Answer general, Terms terms) {
  Table<Term, std::size_t> mentions;
  const auto count = [&](Walked hole) { return ++mentions[hole.term] > 0; };
  for (const Term value : general.values) Substitution().scan(value, count);
  Substitution().scan(general.constraints, count);
  ListBuilder kept;
  for (std::size_t i = 0; i < terms.size(); ++i) {
    if (!general.values[i].is_variable() || mentions[general.values[i]] > 1) kept.add(terms[i]);
  }
  return kept.end_with(Term::nil());
}

}  // namespace chrkanren
