// A tail call leaves no continuation, but the links show which calls a query has ever made. Where
// only one of them can lead to a place, that is how the branch got there.
#pragma once

#include "machine/query.hpp"

namespace chrkanren {

// A relation, rule or goal form on the way to somewhere, and its goal that led on, if known.
struct Waypoint {
  Link* link;
  const Form* goal;
};

class TailCalls {
 public:
  // `unwoken` is null, or a rule that is known to have been reached by posting its constraint.
  TailCalls(const Query& query, const Link* unwoken) : query_(query), unwoken_(unwoken) {}

  // What must lie on the way from `start`, which comes first, to `target`, which is left out.
  Vec<Waypoint> between(Waypoint start, const Link* target) const;

  // The relation or constraint that `call` names, if the query has read that name.
  static const Operator* callee_of(Link& link, const Form& call);

 private:
  struct Exit {
    const Form* goal;
    Link* destination;  // null if it could be anywhere
  };
  using Exits = Vec<Exit>;
  using Links = Table<Term, bool>;

  Exits exits_of(Waypoint from) const;
  void add_exits(Link& link, const Form& goal, Exits& exits) const;
  void add_call(Link& link, const Form& call, Exits& exits) const;
  bool can_reach(Link* from, const Link* target, Links avoided) const;

  const Query& query_;
  const Link* unwoken_;
};

}  // namespace chrkanren
