#include "tables/cycles.hpp"

namespace chrkanren {
namespace {

using Visit = decltype(Subgoal::visit);
constexpr Visit unseen = 0;
constexpr Visit finished = std::numeric_limits<Visit>::max();

class CycleFinder {
 public:
  void explore(Subgoal& root) {
    if (root.visit == unseen) enter(root);
    while (!path_.empty()) {
      Frame& frame = path_.top();
      if (neighbours_.size() == frame.first_neighbour) {
        leave();
      } else if (Subgoal& next = *neighbours_.pop(); next.visit == unseen) {
        enter(next);
      } else {
        frame.lowest = std::min(frame.lowest, next.visit);
      }
    }
  }

  Vec<Vec<Subgoal*>> cycles;

 private:
  struct Frame {
    Subgoal* subgoal;
    std::size_t first_neighbour;
    Visit lowest;
  };

  void enter(Subgoal& subgoal) {
    unfinished_.push(&subgoal);
    subgoal.visit = static_cast<Visit>(unfinished_.size());
    path_.push({&subgoal, neighbours_.size(), subgoal.visit});
    neighbours_.push(subgoal.next_member);
    for_each_sleeper(subgoal, [this](const Task& task) { neighbours_.push(task.owner); });
  }

  void leave() {
    const Frame frame = path_.pop();
    if (frame.lowest < frame.subgoal->visit) {
      path_.top().lowest = std::min(path_.top().lowest, frame.lowest);
      return;
    }
    const std::size_t first = frame.subgoal->visit - 1;
    const std::span members = unfinished_.items().subspan(first);
    if (members.size() > 1) cycles.emplace_back(members.begin(), members.end());
    for (Subgoal* member : members) member->visit = finished;
    unfinished_.truncate(first);
  }

  Stack<Frame> path_;
  Stack<Subgoal*> neighbours_;
  Stack<Subgoal*> unfinished_;
};

}  // namespace

Vec<Vec<Subgoal*>> cycles_among(std::span<Subgoal* const> open) {
  for (Subgoal* subgoal : open) subgoal->visit = unseen;
  CycleFinder finder;
  for (Subgoal* subgoal : open) finder.explore(*subgoal);
  return finder.cycles;
}

}  // namespace chrkanren
