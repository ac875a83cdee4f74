// The tasks of some subgoals that call one another, and their completion. A search drives only the
// worklist of the table that it reads, so an endless table that nobody wants any more takes no
// time.
#pragma once

#include "base/techniques.hpp"
#include "tables/rota.hpp"

namespace chrkanren {

class Worklist {
 public:
  explicit Worklist(const Program& program)
      : delays_consumers_(program.uses(Technique::delayed_consumers)),
        is_best_first_(program.uses(Technique::best_first)) {}

  // Lists are joined when a subgoal of one calls a subgoal of the other.
  static Worklist& of(Subgoal& subgoal);
  void absorb(Worklist& other);

  void start(Task& task);
  // A task to run for the sake of `wanted`, or null if there is none this time. Raises an exception
  // if `wanted` can never be completed.
  Task* take(Subgoal& wanted);
  // What becomes of a task that was taken.
  void put_back(Task& task) { rota_.add(task); }
  void block(Task& task, Subgoal& awaited, Task::Kind kind);
  void finish(Task& task);

  // A new task, which goes on when `awaited` has more for it.
  static void suspend(Task& consumer, Subgoal& awaited, bool wants_each);
  // The row is new, or has improved.
  void note_answer(Subgoal& subgoal, Row row);
  // From now on, consumers may see the subgoal's best answers so far.
  void open_releases(Subgoal& subgoal);

 private:
  // An answer that its consumers do not see until they have nothing else to do.
  struct Held {
    Term value;
    Subgoal* subgoal;
    Row row;

    // The worse is the lesser.
    bool operator<(const Held& other) const;
  };

  void wake(Task& task, const Subgoal& awaited);
  void wake_consumers(Subgoal& subgoal);
  void hold(Subgoal& subgoal, Row row);
  void release(Subgoal& subgoal, Row row);
  void release_best();
  void complete(Subgoal& first);
  void complete_if_done(Subgoal& subgoal);
  bool review(Subgoal& root);
  bool review_blocked(Task& task, const Subgoal& first_awaited, std::size_t& cost);
  bool review_component(std::span<Subgoal* const> members);

  Worklist* absorbed_by_ = nullptr;
  Rota rota_;
  Vec<Held> held_;             // a heap
  Subgoal* latest_ = nullptr;  // whose task was taken last
  bool delays_consumers_;
  bool is_best_first_;
};

}  // namespace chrkanren
