#include "tables/blocked.hpp"

#include "search/depth_first.hpp"

namespace chrkanren {
namespace {

Subgoal* blocker_of_leaf(Stream& leaf) {
  if (leaf.kind == Stream::Kind::pause) return blocker_of(static_cast<Pause&>(leaf).snapshot);
  if (leaf.kind != Stream::Kind::depth_first) return nullptr;
  const Vec<const Pause*> branches = static_cast<DepthFirst&>(leaf).open_branches();
  return branches.empty() ? nullptr : blocker_of(branches.front()->snapshot);
}

}  // namespace

bool aim_at_runnable(Stream& stream, Vec<Subgoal*>& awaited) {
  Stack<Fork*> untried;  // forks whose `last` has not been looked at
  for (Stream* next = &stream;;) {
    // A turn would stop at a delay, and the one after it would go another way.
    next->delay = 0;
    if (!next->is_leaf()) {
      auto* fork = static_cast<Fork*>(next);
      if (fork->kind == Stream::Kind::fork) untried.push(fork);
      next = fork->kind == Stream::Kind::fork ? fork->next : fork->last;
      continue;
    }
    Subgoal* blocker = blocker_of_leaf(*next);
    if (blocker == nullptr) return true;
    awaited.push_back(blocker);
    if (untried.empty()) return false;
    Fork& fork = *untried.pop();
    std::swap(fork.next, fork.last);
    next = fork.next;
  }
}

}  // namespace chrkanren
