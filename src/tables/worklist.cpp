#include "tables/worklist.hpp"

#include "tables/cycles.hpp"
#include "term/host.hpp"

namespace chrkanren {
namespace {

using Wait = Task::Wait;

bool waits_within_group(const Task& task) { return task.owner->group == task.awaited->group; }
bool counts(const Task& sleeper) {
  return sleeper.wait != Wait::parked || !waits_within_group(sleeper);
}

[[noreturn]] void refuse(const Task& task) {
  raise_error("the tabled relation ~a depends on itself through ~a",
              task.awaited->answers.relation(),
              Term::string(task.wait == Wait::exhaustive ? "failso or findallo"
                                                         : "the test of conda, condu or onceo"));
}

void require_stratified(const Task& sleeper) {
  if (sleeper.wait == Wait::exhaustive && waits_within_group(sleeper)) refuse(sleeper);
}

}  // namespace

Worklist& Worklist::of(Subgoal& subgoal) {
  while (subgoal.worklist->absorbed_by_ != nullptr) {
    subgoal.worklist = subgoal.worklist->absorbed_by_;
  }
  return *subgoal.worklist;
}

void Worklist::absorb(Worklist& other) {
  if (&other == this) return;
  other.absorbed_by_ = this;
  if (other.open_.size() > open_.size()) open_.swap(other.open_);
  open_.insert(open_.end(), other.open_.begin(), other.open_.end());
  other.open_ = {};
  rota_.absorb(other.rota_);
}

void Worklist::start(Task& task) {
  fruitless_rounds_ = 0;
  ++task.owner->group->tasks;
  put_back(task);
}

Task* Worklist::take() {
  if (rota_.empty() || ++turns_since_review_ > review_interval_) review();
  return rota_.take();
}

void Worklist::put_to_sleep(Task& task, Subgoal& awaited, Wait wait) {
  task.awaited = &awaited;
  task.wait = wait;
  require_stratified(task);
  const bool wants_each = !awaited.answers.keeps_best() || !counts(task);
  task.next = std::exchange(wants_each ? awaited.readers : awaited.finishers, &task);
}

void Worklist::park(Task& task, Subgoal& awaited) {
  put_to_sleep(task, awaited, Wait::parked);
  if (counts(task)) ++task.owner->group->tasks;
}

void Worklist::note_answer(Subgoal& subgoal) {
  fruitless_rounds_ = 0;
  wake_all(subgoal.readers);
}

void Worklist::wake(Task& task) {
  if (!counts(task)) ++task.owner->group->tasks;
  const Subgoal& awaited = *std::exchange(task.awaited, nullptr);
  if (task.wait != Wait::parked) return put_back(task);
  // A table's first answers go up through its callers in this round, before the calls below have
  // multiplied again. One that has given several will probably give more.
  constexpr std::size_t several = 3;
  if (awaited.is_complete || awaited.answers.size() < several) return rota_.hurry(task);
  rota_.put_off(task);
}

template <class Predicate>
void Worklist::wake_if(Task*& sleepers, Predicate should_wake) {
  for (Task** link = &sleepers; *link != nullptr;) {
    Task& task = **link;
    if (should_wake(task)) {
      *link = task.next;
      wake(task);
    } else {
      link = &task.next;
    }
  }
}

void Worklist::wake_all(Task*& sleepers) {
  wake_if(sleepers, [](const Task&) { return true; });
}

void Worklist::finish(Task& task) {
  fruitless_rounds_ = 0;
  Subgoal& leader = *task.owner->group;
  if (--leader.tasks == 0) complete(leader);
}

void Worklist::complete(Subgoal& leader) {
  Subgoal* member = &leader;
  do {
    member->is_complete = true;
    member->answers.close();
    for (Task** sleepers : {&member->readers, &member->finishers}) {
      wake_if(*sleepers, counts);
      *sleepers = nullptr;
    }
    member = member->next_member;
  } while (member != &leader);
}

// A review costs about as much as the turns since the last one did, unless nothing else can run.
void Worklist::review() {
  std::erase_if(open_, [](const Subgoal* subgoal) { return subgoal->is_complete; });
  for (const Vec<Subgoal*>& cycle : cycles_among(open_)) join(cycle);

  const bool is_stuck = rota_.empty();
  turns_since_review_ = 0;
  review_interval_ = 64 + 4 * open_.size();
  for (Subgoal* subgoal : open_) {
    for_each_sleeper(*subgoal, [this](const Task&) { ++review_interval_; });
    // A task that waits may have other branches that need not.
    const auto may_have_others = [&](const Task& task) {
      if (task.wait == Wait::parked) return false;
      constexpr std::size_t patience = 256;
      if (is_stuck && waits_within_group(task) && fruitless_rounds_ >= patience) refuse(task);
      return true;
    };
    wake_if(subgoal->readers, may_have_others);
    wake_if(subgoal->finishers, may_have_others);
  }
  if (is_stuck) ++fruitless_rounds_;
}

void Worklist::join(std::span<Subgoal* const> members) {
  Subgoal& leader = *members.front()->group;
  std::size_t tasks = 0;
  for (const Subgoal* member : members) {
    if (member->group == member) tasks += member->tasks;
    for_each_sleeper(*member, [&](const Task& task) { tasks += counts(task) ? 0 : 1; });
  }
  for (std::size_t i = 0; i < members.size(); ++i) {
    members[i]->group = &leader;
    members[i]->next_member = members[(i + 1) % members.size()];
  }
  for (const Subgoal* member : members) {
    for_each_sleeper(*member, [&](const Task& task) {
      require_stratified(task);
      tasks -= counts(task) ? 0 : 1;
    });
  }
  leader.tasks = tasks;
  // Around a cycle, the best answers can only be found from those that are not final yet.
  for (Subgoal* member : members) {
    wake_if(member->finishers, [](const Task& task) { return !counts(task); });
  }
  if (leader.tasks == 0) complete(leader);
}

}  // namespace chrkanren
