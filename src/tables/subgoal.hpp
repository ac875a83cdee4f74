// A tabled call, and the work that can still give it answers.
#pragma once

#include "search/stream.hpp"
#include "tables/relay.hpp"

namespace chrkanren {

class Worklist;
struct Subgoal;

// A part of a subgoal's search. It is in a worklist, or running, or asleep until `awaited` has
// news.
struct Task {
  enum class Wait : std::uint8_t {
    parked,   // it is a single branch that has read every answer so far
    attempt,  // some branch of it cannot go on without knowing whether there is another answer
    exhaustive
  };

  Subgoal* owner;
  Stream* stream;
  Relay* relay = nullptr;  // does the work of the stream, which is one branch, while it can
  Subgoal* awaited = nullptr;
  Wait wait = Wait::parked;
  Task* next = nullptr;  // in its worklist, or among those that await the same
};

// Subgoals that are found to wait for each other form a group. A group is complete when its only
// tasks are parked on its own members, since nothing can wake those again.
struct Subgoal {
  AnswerTable answers;
  Worklist* worklist;
  // Older constraints belong to the first caller, and may hang on a variable that Scheme captured.
  Serial first_constraint;
  bool is_complete = false;

  Task* readers = nullptr;    // who want each new answer
  Task* finishers = nullptr;  // who want only the final ones

  Subgoal* group = this;        // its leader
  Subgoal* next_member = this;  // in a ring
  std::size_t tasks = 0;        // a leader's: those of the group, but for those parked within it

  // While cycles are being sought.
  std::uint32_t visit = 0;
};

}  // namespace chrkanren
