#include "rules/propagate/obstacles.hpp"

namespace chrkanren {
namespace {

// Matches ever longer beginnings of the usual order, so that matching need not record its progress.
const Clause* first_unmet(Matcher& matcher, const PlannedOccurrence& whole) {
  auto* beginning = make<Occurrence>(*whole.occurrence);
  beginning->fires_once = false;
  auto* planned = make<PlannedOccurrence>(whole);
  planned->occurrence = beginning;

  const Stage* stage = &whole.occurrence->first;
  for (Stage* copy = &beginning->first;;) {
    copy->guards.clear();
    copy->next.clear();
    if (!matcher.match(*planned, Matcher::From::start)) return stage->head;
    for (const Guard& guard : stage->guards) {
      copy->guards.push_back(guard);
      if (!matcher.match(*planned, Matcher::From::start)) {
        return &(*beginning->reading)[guard.clause];
      }
    }
    if (stage->next.empty()) return nullptr;
    stage = stage->next.front();
    auto* next = make<Stage>(*stage);
    std::exchange(copy, next)->next.push_back(next);
  }
}

}  // namespace

Vec<Obstacle> find_obstacles(Matcher& matcher, RuleLinks& links, const Plan& plan) {
  Vec<Obstacle> found;
  for (const PlannedOccurrence& planned : plan.occurrences) {
    links.enter(planned);
    found.push_back({planned.occurrence, first_unmet(matcher, planned)});
  }
  return found;
}

}  // namespace chrkanren
