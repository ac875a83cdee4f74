// Finds the subgoals that wait for each other, by Tarjan's algorithm.
#pragma once

#include "tables/subgoal.hpp"

namespace chrkanren {

// Offers `visit` each task that awaits the subgoal.
template <class Visitor>
void for_each_sleeper(const Subgoal& subgoal, Visitor visit) {
  for (Task* first : {subgoal.readers, subgoal.finishers}) {
    for (Task* task = first; task != nullptr; task = task->next) visit(*task);
  }
}

// Each cycle of more than one subgoal, together with the groups that it touches.
Vec<Vec<Subgoal*>> cycles_among(std::span<Subgoal* const> open);

}  // namespace chrkanren
