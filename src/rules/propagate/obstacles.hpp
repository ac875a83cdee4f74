// Why the rules leave a constraint in the store.
#pragma once

#include "rules/propagate/match.hpp"
#include "rules/propagate/rule_links.hpp"

namespace chrkanren {

struct Obstacle {
  const Occurrence* occurrence;
  const Clause* clause;  // null if it has fired already
};

// One for each occurrence in `plan`, which is that of the matcher's active constraint.
Vec<Obstacle> find_obstacles(Matcher& matcher, RuleLinks& links, const Plan& plan);

}  // namespace chrkanren
