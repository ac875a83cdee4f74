// Prolog's scheduler: a stack of choices, of which the latest is taken when the branch fails. To
// the search around it, it is a leaf that does a little work in each turn.
#pragma once

#include "search/stream.hpp"
#include "state/trail.hpp"

namespace chrkanren {

// Until it gives an answer, no other branch can see its variables, so they change in place under a
// trail. An answer is a state of its own, so it freezes the choices so far into ordinary pauses.
class DepthFirst : public Stream {
 public:
  // It ends at the first continuation that is not enclosed in a depth-first search.
  static Stream* create(Branch& branch, const Instruction& next);
  explicit DepthFirst(Pause* first)
      : Stream(Kind::depth_first, 0),
        current_(first),
        shared_level_(first->snapshot.continuation->level) {}

  // Gives what the stream becomes, or null if it is empty.
  Stream* take_turn(Machine& machine);

  // The branches that are still open, in the order in which they will run.
  Vec<const Pause*> open_branches();

 private:
  using Depth = std::size_t;
  static constexpr Depth no_attempt = ~Depth{0};

  struct Choice {
    Pause* other;
    const Continuation* test_ends;  // for an attempt
    bool once;
    bool is_cancelled;
    // As they were before the choice.
    Level shared_level;
    Depth attempt;
    Stamp first_young;
    Trail::Length trail_length;
  };

  const Instruction* resume(Branch& branch);
  Stream* suspend(Branch& branch, const Instruction* next);
  void choose(Branch& branch, const Request& request);
  const Instruction* backtrack(Branch& branch);
  void commit(Branch& branch);
  void cut(Branch& branch, Depth depth);
  Stream* give_answer(Branch& branch);
  void freeze(Pause* running);
  void attach_trail(Branch& branch) {
    branch.substitution().set_trail(choices_.size() > frozen_ ? &trail_ : nullptr);
  }

  Pause* current_;  // between turns; null if the next begins by backtracking
  Vec<Choice> choices_;
  Depth frozen_ = 0;            // how many of the first choices owe nothing to the trail
  Depth attempt_ = no_attempt;  // the innermost whose test is running
  Level shared_level_;
  Trail trail_;
};

}  // namespace chrkanren
