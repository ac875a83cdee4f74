// Which branches of a blocked task can still run.
#pragma once

#include "tables/subgoal.hpp"

namespace chrkanren {

// If some branch can run, gives it the stream's next turn and returns true. Otherwise `awaited`
// has a subgoal for each branch.
bool aim_at_runnable(Stream& stream, Vec<Subgoal*>& awaited);

// The subgoal without whose news the branch cannot go on, or null.
Subgoal* blocker_of(const Snapshot& branch);

}  // namespace chrkanren
