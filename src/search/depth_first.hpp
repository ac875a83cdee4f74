// Prolog's scheduler: a stack of choices, of which the latest is taken when the branch fails. To
// the search around it, it is a leaf that does a little work in each turn.
#pragma once

#include <optional>

#include "search/stream.hpp"
#include "state/trail.hpp"

namespace chrkanren {

// Until it gives an answer, no other branch can see its variables or its store, so they change in
// place under trails. An answer that goes on to other goals is a state of its own, so it freezes
// the choices so far into ordinary pauses.
class DepthFirst : public Stream {
 public:
  // It ends at the first continuation that is not enclosed in a depth-first search.
  static Stream* create(Branch& branch, const Instruction& next);
  explicit DepthFirst(Pause* first)
      : Stream(Kind::depth_first, 0),
        current_(first),
        shared_level_(first->snapshot.continuation->level) {}

  // What the search around it knows.
  struct Setting {
    bool is_alone;       // no other branch can run before this one ends or gives an answer
    bool may_be_viewed;  // between steps, and so before an answer has been shown
  };
  // Gives what the stream becomes, or null if it is empty.
  Stream* take_turn(Machine& machine, Setting setting);

  // The branches that are still open, in the order in which they will run.
  Vec<const Pause*> open_branches();

 private:
  using Depth = std::size_t;
  static constexpr Depth no_attempt = ~Depth{0};

  struct Choice {
    Choice(Pause* other, const Continuation* test_ends, bool once, Level shared_level,
           Depth attempt, Stamp first_young, Trail::Length trail_length)
        : other(other),
          test_ends(test_ends),
          once(once),
          shared_level(shared_level),
          attempt(attempt),
          first_young(first_young),
          trail_length(trail_length) {}

    Pause* other;
    const Continuation* test_ends;  // for an attempt
    bool once;
    bool is_cancelled = false;
    // As they were before the choice.
    Level shared_level;
    Depth attempt;
    Stamp first_young;
    Trail::Length trail_length;
    std::optional<StoreTrail::Checkpoint> checkpoint;  // if none, the pause has its own store
  };

  const Instruction* resume(Branch& branch);
  Stream* suspend(Branch& branch, const Instruction* next);
  void choose(Branch& branch, const Request& request);
  const Instruction* backtrack(Branch& branch);
  void commit(Branch& branch);
  void cut(Branch& branch, Depth depth);
  Stream* give_answer(Branch& branch, Setting setting);
  void freeze(Pause* running);
  void freeze_stores(Pause* running);
  // The choices that have a checkpoint are the latest ones.
  bool trails_store() const { return !choices_.empty() && choices_.back().checkpoint.has_value(); }
  void attach_trails(Branch& branch) {
    branch.substitution().set_trail(choices_.size() > frozen_ ? &trail_ : nullptr);
    branch.store().set_trail(trails_store() ? &store_trail_ : nullptr);
  }

  Pause* current_;  // between turns; null if the next begins by backtracking
  Vec<Choice> choices_;
  Depth frozen_ = 0;            // how many of the first choices owe nothing to the trail
  Depth attempt_ = no_attempt;  // the innermost whose test is running
  Level shared_level_;
  Trail trail_;
  StoreTrail store_trail_;
  StoreVersion last_store_;        // of the last branch that ended, which the trail leads back from
  unsigned choices_to_share_ = 0;  // how many more share the store rather than trail it
};

}  // namespace chrkanren
