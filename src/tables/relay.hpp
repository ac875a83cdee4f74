// A tail call from one table to another only passes answers on, which needs no search.
#pragma once

#include "tables/answer_table.hpp"

namespace chrkanren {

struct Subgoal;

// Stands for a branch that would read each answer of `source` into the list `read`, and then record
// the list `recorded`.
class Relay {
 public:
  // Null unless the branch knows nothing that could reject or constrain an answer.
  static Relay* create(Branch& branch, Subgoal& source, Term read, Term recorded);

  Subgoal& source() const { return *source_; }
  std::size_t unread() const { return unread_; }

  // Returns false, and does nothing, if the branch itself has to read the next answer.
  bool pass_on(const Extensions& extensions, AnswerTable& target, CopyHasher& hasher);

 private:
  static constexpr std::size_t most_cells = 8;
  // A ground term, or else the place of a value in an answer.
  struct Cell {
    Term constant;
    std::size_t place;
  };

  Relay(Subgoal& source, std::size_t width) : source_(&source), width_(width) {}

  Subgoal* source_;
  std::size_t unread_ = 0;
  std::size_t width_;  // of the cells, which follow in memory
};

}  // namespace chrkanren
