// A tabled call, and the work that can still give it answers. The words are those of SLG
// resolution (Chen and Warren, 1996).
#pragma once

#include "search/stream.hpp"
#include "tables/answer_table.hpp"

namespace chrkanren {

class Worklist;
struct Subgoal;

// A part of a subgoal's search. It is runnable, or else in a list of the subgoal that it waits for.
struct Task {
  enum class Kind : std::uint8_t {
    consumer,  // one branch, which has read every answer that it may
    // Blocked: a branch of it cannot go on without knowing whether there is another answer,
    test,      // for conda, condu or onceo
    aggregate  // for failso or findallo
  };

  Subgoal* owner;
  Stream* stream;  // null once a blocked task has gone on as a new one
  Kind kind = Kind::consumer;
  bool is_stalled = false;  // every branch is blocked, and each has its dependency
  Task* next = nullptr;
};

// An edge of the dependency graph, to a subgoal that was incomplete.
struct Dependency {
  Subgoal* callee;
  Task* blocked;  // null for a call whose answers a consumer reads
  Dependency* next;
  bool is_first = true;  // of those for its task

  bool has_lapsed() const;
};

// The order in which the consumers in its own SCC see a table's best answers so far.
struct Releases {
  static constexpr std::uint32_t unreleased = ~0U;

  Vec<Row> log;
  Vec<std::uint32_t> places;   // by row: where its present value is in the log
  Term latest;                 // the value that was released last
  std::size_t latecomers = 0;  // answers that were better than that
  bool is_eager = false;       // answers are no longer held back
};

// A subgoal is complete when it can get no more answers. Its SCC is the set of subgoals that
// consume each other's answers, directly or not. They are completed together.
struct Subgoal {
  AnswerTable answers;
  Worklist* worklist;
  // Older constraints belong to the first caller, and may hang on a variable that Scheme captured.
  Serial first_constraint;
  bool is_ground;  // the call has no variables, other than the identities of names
  bool is_complete = false;

  Task* consumers = nullptr;  // who wait for the next answer
  Task* finishers = nullptr;  // who wait for completion
  Releases* releases = nullptr;

  Dependency* dependencies = nullptr;
  Subgoal* leader = this;      // of its SCC, at the last review
  std::uint32_t runnable = 0;  // tasks, and answers that are held back
  std::uint32_t waiting = 0;   // tasks, but for the consumers of its own answers
  std::uint32_t visit = 0;     // during a review
  std::int32_t turns_until_review = 0;
};

inline bool Dependency::has_lapsed() const {
  return callee->is_complete || (blocked != nullptr && blocked->stream == nullptr);
}

}  // namespace chrkanren
