// The tasks of some subgoals that depend on one another, and the knowledge of when each is
// complete. A search drives only the worklist of the table that it reads, so an endless table that
// nobody wants any more takes no time.
#pragma once

#include "tables/rota.hpp"

namespace chrkanren {

class Worklist {
 public:
  // Lists are joined when a subgoal of one calls a subgoal of the other.
  static Worklist& of(Subgoal& subgoal);
  void absorb(Worklist& other);

  void add(Subgoal& subgoal) { open_.push_back(&subgoal); }
  void start(Task& task);

  // Null if no task can run, which means that every subgoal is complete.
  Task* take();
  // What becomes of a task that was taken.
  void put_back(Task& task) { rota_.add(task); }
  void put_to_sleep(Task& task, Subgoal& awaited, Task::Wait wait);
  void finish(Task& task);

  // A branch of `owner` leaves its task, to go on when `awaited` has more.
  void park(Task& task, Subgoal& awaited);
  void note_answer(Subgoal& subgoal);

 private:
  void wake(Task& task);
  template <class Predicate>
  void wake_if(Task*& sleepers, Predicate should_wake);
  void wake_all(Task*& sleepers);
  void complete(Subgoal& leader);
  void review();
  void join(std::span<Subgoal* const> members);

  Worklist* absorbed_by_ = nullptr;
  Rota rota_;
  Vec<Subgoal*> open_;  // may still hold some that are complete
  std::size_t turns_since_review_ = 0;
  std::size_t review_interval_ = 64;
  std::size_t fruitless_rounds_ = 0;  // in which every task only waited again
};

}  // namespace chrkanren
