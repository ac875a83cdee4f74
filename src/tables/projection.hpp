// A tail call in a table's body only turns rows into answers, which needs no search.
#pragma once

#include "machine/branch.hpp"
#include "tables/variants.hpp"

namespace chrkanren {

// Stands for a branch that would unify some terms with a ground row, and then record an answer.
class Projection {
 public:
  // `read` are the terms, and `recorded` is the list to record. Returns false unless each term is
  // ground or a variable, and the branch knows nothing that could reject or constrain an answer.
  bool plan(Branch& branch, Terms read, Term recorded);

  // The answer as a row of an `AnswerTable`, or no cells if `row` does not unify. No rule on `==`
  // may apply to `row`.
  [[gnu::always_inline]] Terms answer_from(Terms row) {
    for (const auto [place, constant] : constants_.items()) {
      if (!are_alike(constant, row[place])) return {};
    }
    for (const auto [from, to] : repeats_.items()) {
      if (!are_alike(row[from], row[to])) return {};
    }
    for (const auto [from, to] : moves_.items()) answer_.items()[to] = row[from];
    return answer_.items();
  }

 private:
  struct Constant {
    std::size_t place;
    Term value;
  };
  struct Places {
    std::size_t from;
    std::size_t to;
  };

  Stack<Constant, 8> constants_;  // that the row must have
  Stack<Places, 4> repeats_;      // that must be equal in the row
  Stack<Places, 8> moves_;        // from the row to the answer
  Stack<Term, 8> answer_;
};

}  // namespace chrkanren
