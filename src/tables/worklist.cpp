#include "tables/worklist.hpp"

#include "tables/blocked.hpp"
#include "tables/components.hpp"
#include "term/host.hpp"

namespace chrkanren {
namespace {

constexpr std::int32_t fewest_turns_between_reviews = 64;

// Names the innermost call that is blocked. There is one, or some SCC would have been completed.
[[noreturn]] void refuse(Subgoal& wanted) {
  const Dependency* culprit = nullptr;
  for (const Subgoal* subgoal : components_from(wanted)) {
    for (const Dependency* edge = subgoal->dependencies; edge != nullptr; edge = edge->next) {
      if (edge->blocked != nullptr) culprit = edge;
    }
  }
  CHRKANREN_ASSERT(culprit != nullptr);
  raise_error("the tabled relation ~a depends on itself through ~a",
              culprit->callee->answers.policy().name,
              Term::string(culprit->blocked->kind == Task::Kind::aggregate
                               ? "failso or findallo"
                               : "the test of conda, condu or onceo"));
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
  rota_.absorb(other.rota_);
  if (other.held_.size() > held_.size()) held_.swap(other.held_);
  for (const Held& each : std::exchange(other.held_, {})) {
    held_.push_back(each);
    std::push_heap(held_.begin(), held_.end());
  }
}

void Worklist::start(Task& task) {
  ++task.owner->runnable;
  put_back(task);
}

Task* Worklist::take(Subgoal& wanted) {
  const bool is_due = --wanted.turns_until_review < -fewest_turns_between_reviews;
  // Held answers have a turn at each review too, since other tasks may never end.
  if (!held_.empty() && (is_due || rota_.empty())) {
    release_best();
    if (!is_due && rota_.empty()) return nullptr;
  }
  // What has just stopped running is the most likely to be complete, and may depend on little.
  if (rota_.empty() && latest_ != nullptr && latest_ != &wanted) review(*latest_);
  if ((is_due || rota_.empty()) && !review(wanted)) refuse(wanted);
  Task* task = rota_.take();
  if (task == nullptr || task->owner->is_complete) return nullptr;
  latest_ = task->owner;
  return task;
}

void Worklist::block(Task& task, Subgoal& awaited, Task::Kind kind) {
  Subgoal& owner = *task.owner;
  --owner.runnable;
  task.kind = kind;
  owner.dependencies = make<Dependency>(&awaited, &task, owner.dependencies);
  suspend(task, awaited, !awaited.answers.keeps_best());
}

void Worklist::finish(Task& task) {
  --task.owner->runnable;
  complete_if_done(*task.owner);
}

void Worklist::suspend(Task& consumer, Subgoal& awaited, bool wants_each) {
  if (consumer.owner != &awaited || consumer.kind != Task::Kind::consumer) {
    ++consumer.owner->waiting;
  }
  Task*& first = wants_each ? awaited.consumers : awaited.finishers;
  while (first != nullptr && first->stream == nullptr) first = first->next;
  consumer.next = std::exchange(first, &consumer);
}

void Worklist::wake(Task& task, const Subgoal& awaited) {
  Subgoal& owner = *task.owner;
  if (owner.is_complete || task.stream == nullptr) return;
  if (task.kind != Task::Kind::consumer) {
    --owner.waiting;
    return start(*make<Task>(&owner, std::exchange(task.stream, nullptr)));
  }
  if (&owner != &awaited) --owner.waiting;
  ++owner.runnable;
  if (!delays_consumers_) return rota_.add(task);
  // A table's first answers go up through its callers in this round, before the calls below have
  // multiplied again. One that has given several will probably give more.
  constexpr std::size_t several = 3;
  if (awaited.is_complete || awaited.answers.size() < several) return rota_.hurry(task);
  rota_.put_off(task);
}

void Worklist::wake_consumers(Subgoal& subgoal) {
  while (Task* task = subgoal.consumers) {
    subgoal.consumers = task->next;
    wake(*task, subgoal);
  }
}

void Worklist::note_answer(Subgoal& subgoal, Row row) {
  if (subgoal.releases != nullptr) return hold(subgoal, row);
  wake_consumers(subgoal);
  // Early completion: no other answer could add anything.
  if (subgoal.is_ground && subgoal.answers.is_unconditional(row)) complete(subgoal);
}

// The best answers are released first, as in Dijkstra's algorithm, so that few improve later.

bool Worklist::Held::operator<(const Held& other) const {
  const Preference own = subgoal->answers.policy().preference;
  const Preference others = other.subgoal->answers.policy().preference;
  return own != others ? own < others : std::is_gt(compare_by(own, value, other.value));
}

void Worklist::open_releases(Subgoal& subgoal) {
  if (subgoal.releases != nullptr) return;
  subgoal.releases = make<Releases>();
  for (std::uint32_t i = 0; i < subgoal.answers.size(); ++i) hold(subgoal, Row{i});
}

void Worklist::hold(Subgoal& subgoal, Row row) {
  Releases& releases = *subgoal.releases;
  if (number_of(row) == releases.places.size()) releases.places.push_back(Releases::unreleased);
  releases.places[number_of(row)] = Releases::unreleased;
  // Where answers lead to better ones, as on a longest path, that order can take exponential time.
  const Term value = subgoal.answers[row].back();
  const Preference preference = subgoal.answers.policy().preference;
  if (releases.latest && std::is_lt(compare_by(preference, value, releases.latest))) {
    releases.is_eager = releases.is_eager || ++releases.latecomers > 2 + releases.log.size() / 8;
  }
  if (releases.is_eager || !is_best_first_) return release(subgoal, row);
  ++subgoal.runnable;
  held_.push_back({value, &subgoal, row});
  std::push_heap(held_.begin(), held_.end());
}

void Worklist::release(Subgoal& subgoal, Row row) {
  Releases& releases = *subgoal.releases;
  releases.places[number_of(row)] = static_cast<std::uint32_t>(releases.log.size());
  releases.log.push_back(row);
  releases.latest = subgoal.answers[row].back();
  wake_consumers(subgoal);
}

void Worklist::release_best() {
  const Held best = held_.front();
  while (!held_.empty() && !(held_.front() < best)) {
    std::pop_heap(held_.begin(), held_.end());
    const auto [value, subgoal, row] = held_.back();
    held_.pop_back();
    if (subgoal->answers[row].back() == value) release(*subgoal, row);
    --subgoal->runnable;
    complete_if_done(*subgoal);
  }
}

// Completion

void Worklist::complete_if_done(Subgoal& subgoal) {
  if (subgoal.runnable == 0 && subgoal.waiting == 0) complete(subgoal);
}

void Worklist::complete(Subgoal& first) {
  Stack<Subgoal*, 8> done;
  for (done.push(&first); !done.empty();) {
    Subgoal& subgoal = *done.pop();
    if (std::exchange(subgoal.is_complete, true)) continue;
    subgoal.answers.close();
    subgoal.dependencies = nullptr;
    while (Task* task = subgoal.finishers) {
      subgoal.finishers = task->next;
      wake(*task, subgoal);
    }
    // A consumer has read every answer, so it ends without being run.
    while (Task* task = subgoal.consumers) {
      subgoal.consumers = task->next;
      Subgoal& owner = *task->owner;
      if (task->kind != Task::Kind::consumer) {
        wake(*task, subgoal);
      } else if (!owner.is_complete && --owner.waiting == 0 && owner.runnable == 0) {
        done.push(&owner);
      }
    }
  }
}

// Completes the SCCs below `root` that can do no more, and wakes the blocked tasks that can go on.
// Returns false if nothing can ever happen there. The turns until the next review pay for this one.
bool Worklist::review(Subgoal& root) {
  if (root.is_complete) return true;
  bool is_alive = false;
  const Vec<Subgoal*> subgoals = components_from(root);
  std::size_t cost = subgoals.size();
  for (const Subgoal* subgoal : subgoals) {
    for (const Dependency* edge = subgoal->dependencies; edge != nullptr; edge = edge->next) {
      ++cost;
      if (edge->blocked != nullptr && edge->is_first) {
        is_alive = review_blocked(*edge->blocked, *edge->callee, cost) || is_alive;
      }
    }
  }
  for (auto first = subgoals.begin(); first != subgoals.end();) {
    const auto is_outside = [&](const Subgoal* each) { return each->leader != (*first)->leader; };
    const auto end = std::find_if(first, subgoals.end(), is_outside);
    is_alive = review_component({std::exchange(first, end), end}) || is_alive;
  }
  root.turns_until_review = static_cast<std::int32_t>(std::min<std::size_t>(4 * cost, 1U << 30U));
  return is_alive;
}

// A task stops at its first branch that is blocked. Returns whether its others have anything new.
bool Worklist::review_blocked(Task& task, const Subgoal& first_awaited, std::size_t& cost) {
  Vec<Subgoal*> awaited;
  const bool can_run = aim_at_runnable(*task.stream, awaited);
  cost += awaited.size();
  if (can_run) wake(task, first_awaited);
  if (can_run || std::exchange(task.is_stalled, true)) return can_run;
  for (Subgoal* each : awaited) {
    task.owner->dependencies = make<Dependency>(each, &task, task.owner->dependencies, false);
  }
  return true;
}

// Returns whether the SCC can run, or is now complete.
bool Worklist::review_component(std::span<Subgoal* const> members) {
  const Subgoal* leader = members.front()->leader;
  // Around a cycle, the best answers can only be found from those that are not final yet.
  for (Subgoal* member : members) {
    for (Task** link = &member->finishers; *link != nullptr;) {
      Task& task = **link;
      if (task.kind == Task::Kind::consumer && task.owner->leader == leader) {
        *link = task.next;
        wake(task, *member);
      } else {
        link = &task.next;
      }
    }
  }
  if (std::ranges::any_of(members, &Subgoal::runnable)) return true;
  for (const Subgoal* member : members) {
    for (const Dependency* edge = member->dependencies; edge != nullptr; edge = edge->next) {
      if (edge->has_lapsed()) continue;
      if (edge->blocked != nullptr || edge->callee->leader != leader) return false;
    }
  }
  for (Subgoal* member : members) complete(*member);
  return true;
}

}  // namespace chrkanren
