// What the handlers of pairs share. Each has a version for every two kinds of leaf.
#pragma once

#include "code/evaluator.hpp"

namespace chrkanren {

// `Family::handler<Car, Cdr>`, for the leaves of an instruction.
template <class Family>
Handler for_leaves(const Instruction& instruction) {
  constexpr std::size_t kinds = 4;
  constexpr auto all = []<std::size_t... Each>(std::index_sequence<Each...>) {
    return std::array<Handler, kinds * kinds>{
        Family::template handler<static_cast<Leaf>(Each / kinds),
                                 static_cast<Leaf>(Each % kinds)>...};
  }
  (std::make_index_sequence<kinds * kinds>());
  return all.at(static_cast<std::size_t>(instruction.car) * kinds +
                static_cast<std::size_t>(instruction.cdr));
}

// Vectors and records are all that rules on `==` can see, unless `Dialect::rules_see_data`.
[[gnu::always_inline]] inline bool may_have_rules(const Evaluator& evaluator, Term walked) {
  return evaluator.unifier.extensions.any() && (walked.is_vector() || walked.is_struct());
}

// Whether a term that exists can go into the value of `avoided`, an unbound variable or nothing,
// with no occurs check. If so, it is ready to.
[[gnu::always_inline]] inline bool is_harmless(const Substitution& substitution, Term& term,
                                               Term avoided) {
  term = follow_in_place(term);
  if (term.known_ground()) [[likely]] {
    return true;
  }
  if (term.is_variable()) return term != avoided && substitution.is_as_it_seems(capture(term));
  if (term.is_symbol()) term = term.as_ground();
  return term.known_ground() || !avoided || !avoided.variable().is_captured();
}

// The same for any term. Gives nothing if it holds `avoided`.
Term as_part(const Substitution& substitution, Term term, Term avoided);

}  // namespace chrkanren
