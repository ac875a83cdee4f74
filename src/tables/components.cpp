#include "tables/components.hpp"

namespace chrkanren {
namespace {

using Visit = decltype(Subgoal::visit);
constexpr Visit unseen = 0;
constexpr Visit finished = std::numeric_limits<Visit>::max();

class ComponentFinder {
 public:
  Vec<Subgoal*> explore(Subgoal& root) {
    for (roots_.push(&root); !roots_.empty();) {
      if (Subgoal& next = *roots_.pop(); next.visit == unseen) enter(next);
      while (!path_.empty()) advance(path_.top());
    }
    for (Subgoal* subgoal : found_) subgoal->visit = unseen;
    return std::move(found_);
  }

 private:
  struct Frame {
    Subgoal* subgoal;
    Dependency** unread;
    Visit lowest;
  };

  void enter(Subgoal& subgoal) {
    unfinished_.push(&subgoal);
    subgoal.visit = static_cast<Visit>(unfinished_.size());
    path_.push({&subgoal, &subgoal.dependencies, subgoal.visit});
  }

  void advance(Frame& frame) {
    Dependency* edge = *frame.unread;
    if (edge == nullptr) return leave();
    if (edge->has_lapsed()) {
      *frame.unread = edge->next;
      return;
    }
    frame.unread = &edge->next;
    if (edge->blocked != nullptr) return roots_.push(edge->callee);
    if (edge->callee->visit == unseen) return enter(*edge->callee);
    frame.lowest = std::min(frame.lowest, edge->callee->visit);
  }

  void leave() {
    const Frame frame = path_.pop();
    if (frame.lowest < frame.subgoal->visit) {
      path_.top().lowest = std::min(path_.top().lowest, frame.lowest);
      return;
    }
    const std::size_t first = frame.subgoal->visit - 1;
    for (Subgoal* member : unfinished_.items().subspan(first)) {
      member->visit = finished;
      member->leader = frame.subgoal;
      found_.push_back(member);
    }
    unfinished_.truncate(first);
  }

  Stack<Subgoal*> roots_;
  Stack<Frame> path_;
  Stack<Subgoal*> unfinished_;
  Vec<Subgoal*> found_;
};

}  // namespace

Vec<Subgoal*> components_from(Subgoal& root) { return ComponentFinder().explore(root); }

}  // namespace chrkanren
