// The SCCs of the dependency graph, by Tarjan's algorithm.
#pragma once

#include "tables/subgoal.hpp"

namespace chrkanren {

// The incomplete subgoals that `root` depends on, and itself. Each gets its `leader`, and the
// members of an SCC stand together, after those whose answers they consume.
Vec<Subgoal*> components_from(Subgoal& root);

}  // namespace chrkanren
