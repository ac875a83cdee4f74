// A tail call in a table's body only turns rows into answers, which needs no search.
#pragma once

#include "machine/branch.hpp"
#include "tables/variants.hpp"

namespace chrkanren {

// Stands for a branch that would unify some terms with a ground row, and then record an answer.
class Projection {
 public:
  // `read` are the terms, and `recorded` is the list to record. Gives nothing unless each term is
  // ground or a variable, and the branch knows nothing that could reject or constrain an answer.
  static std::optional<Projection> of(Branch& branch, Terms read, Term recorded);

  static constexpr std::size_t most_cells = 8;
  using Buffer = std::array<Term, 1 + most_cells>;
  // The answer as a row of an `AnswerTable`, or no cells if `row` does not unify. No rule on `==`
  // may apply to `row`.
  Terms answer_from(Terms row, Buffer& buffer) const;

 private:
  // Each is a ground term, or else the place of a value in the row.
  class Cells {
   public:
    // Returns false if the term is neither ground nor among `variables`.
    bool add(Term resolved, Terms variables);
    std::size_t size() const { return size_; }
    Term value(std::size_t cell, Terms row) const {
      return constants_[cell] ? constants_[cell] : row[places_[cell]];
    }

   private:
    using Place = std::uint8_t;
    std::array<Term, most_cells> constants_;
    std::array<Place, most_cells> places_{};
    Place size_ = 0;
  };

  Cells expected_;
  Cells answer_;
};

}  // namespace chrkanren
