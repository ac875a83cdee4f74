#include "answer/order.hpp"

#include <algorithm>

#include "limits/meter.hpp"
#include "term/host.hpp"
#include "term/traversal.hpp"

namespace chrkanren {

std::weak_ordering compare_terms(Term a, Term b) {
  const auto rank = [](Term term) {
    const Shape shape = term.shape();
    return std::pair(shape == Shape::atom ? -1 : static_cast<int>(shape),
                     term.is_compound() ? term.arity() : 0);
  };
  Stack<TermPair> pending;
  Visits visits;
  pending.push({a, b});
  while (!pending.empty()) {
    const auto [left, right] = pending.pop();
    if (left == right) continue;
    if (left.is_pair() && right.is_pair()) {
      if (!visits.first(left, right)) continue;
      pending.push({left.cdr(), right.cdr()});
      if (left.car() != right.car()) pending.push({left.car(), right.car()});
      continue;
    }
    if (const auto order = rank(left) <=> rank(right); std::is_neq(order)) return order;
    if (left.shape() == Shape::atom) {
      if (const auto order = compare_atoms(left, right); std::is_neq(order)) return order;
    } else if (left.is_compound() && visits.first(left, right)) {
      for (std::size_t i = left.arity(); i-- > 0;) pending.push({left.child(i), right.child(i)});
    }
  }
  return std::weak_ordering::equivalent;
}

// Unlike `stable_sort`, this has its buffer in the collector's sight, and stays in bounds for NaNs.
void sort_terms(Vec<Term>& terms) {
  if (terms.size() < 2) return;
  const auto precedes = [](Term a, Term b) {
    Meter::note_turn();
    return std::is_lt(compare_terms(a, b));
  };
  Vec<Term> merged(terms.size());
  for (std::size_t run = 1; run < terms.size(); run *= 2) {
    const auto run_at = [&](std::size_t first) {
      const Terms rest = Terms(terms).subspan(std::min(first, terms.size()));
      return rest.first(std::min(run, rest.size()));
    };
    for (std::size_t first = 0; first < terms.size(); first += 2 * run) {
      std::ranges::merge(run_at(first), run_at(first + run), &merged[first], precedes);
    }
    terms.swap(merged);
  }
}

}  // namespace chrkanren
