// Where a query stands, and how it got there, worked out when Scheme has raised inside it.
#pragma once

#include "search/search.hpp"

namespace chrkanren {

// Innermost first, a list of frames and of the numbers of repeated ones that are left out.
//
//   frame    = (role name location) | (role name location text location bindings callee active)
//   location = (file line . column) | (file . #f)
//   binding  = (name value needs-projecting?)
//
// The name of a rule is the rule. The long form tells of the goal or expression in hand: `callee`
// is #f or (header . location) of the relation that it calls, and `active` is #f or the constraint
// for which a guard runs. `unbound` is #f, or a Scheme variable that turned out to have no value.
//
// It neither raises nor calls Scheme, since the exception is still in flight.
Term backtrace_of(const Search& innermost, Term unbound);

}  // namespace chrkanren
