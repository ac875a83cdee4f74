#include "rules/propagate/obstacles.hpp"

#include "rules/compile/stage_code.hpp"

namespace chrkanren {

// Matches ever longer beginnings of the usual order, so that matching need not record its progress.
const Clause* first_unmet(Matcher& matcher, const PlannedOccurrence& whole, Terms arguments) {
  auto* beginning = make<Occurrence>(*whole.occurrence);
  beginning->fires_once = false;
  auto* planned = make<PlannedOccurrence>(whole);
  planned->occurrence = beginning;

  Known before(whole.rule->site.source.slot_count());
  const auto compile = [&](Stage& last) {
    compile_stage(*beginning, before, last);
    planned->code = beginning->first.code;
  };
  const Stage* stage = &whole.occurrence->first;
  for (Stage* copy = &beginning->first;; stage = stage->next.front()) {
    copy->guards.clear();
    copy->next.clear();
    compile(*copy);
    if (!matcher.first(*planned, arguments.data())) return stage->head;
    for (const Guard& guard : stage->guards) {
      copy->guards.push_back(guard);
      compile(*copy);
      if (!matcher.first(*planned, arguments.data())) return &(*beginning->reading)[guard.clause];
    }
    if (stage->next.empty()) return nullptr;
    auto* next = make<Stage>(*stage->next.front());
    copy->next.push_back(next);
    compile(*std::exchange(copy, next));
    for (const Slot slot : stage->head->form->uses) before.add(slot);
    for (const Guard& guard : stage->guards) {
      for (const Slot slot : guard.creates) before.add(slot);
    }
  }
}

Vec<Obstacle> find_obstacles(Matcher& matcher, RuleLinks& links, const Constraint& active) {
  Vec<Obstacle> found;
  for (const PlannedOccurrence& planned : active.plan().occurrences) {
    links.enter(planned);
    found.push_back({planned.occurrence, first_unmet(matcher, planned, active.arguments())});
  }
  return found;
}

}  // namespace chrkanren
