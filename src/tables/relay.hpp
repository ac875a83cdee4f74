// A tail call from one table to another only passes answers on, which needs no search.
#pragma once

#include "tables/projection.hpp"

namespace chrkanren {

struct Subgoal;

// Stands for a branch that would read each answer of `source`, and then record one.
class Relay {
 public:
  Relay(Subgoal& source, const Projection& projection)
      : source_(&source), projection_(projection) {}

  Subgoal& source() const { return *source_; }
  std::size_t unread() const { return unread_; }

  // Returns false, and does nothing, if the branch itself has to read the next answer.
  bool pass_on(const Extensions& extensions, AnswerTable& target, CopyHasher& hasher);

 private:
  Subgoal* source_;
  std::size_t unread_ = 0;
  Projection projection_;
};

}  // namespace chrkanren
