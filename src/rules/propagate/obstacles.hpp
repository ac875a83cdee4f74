// Why the rules leave a constraint in the store.
#pragma once

#include "rules/propagate/match.hpp"
#include "rules/propagate/rule_links.hpp"

namespace chrkanren {

struct Obstacle {
  const Occurrence* occurrence;
  const Clause* clause;  // null if it has fired already
};

// The first head or guard that fails for an active constraint with these arguments, or null.
const Clause* first_unmet(Matcher& matcher, const PlannedOccurrence& whole, Terms arguments);

// One for each occurrence of the matcher's active constraint.
Vec<Obstacle> find_obstacles(Matcher& matcher, RuleLinks& links, const Constraint& active);

}  // namespace chrkanren
