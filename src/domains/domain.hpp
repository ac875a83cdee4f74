// Sets of integers, as the procedures of (chrkanren domains).
//
// An exact integer stands for the set of itself. A result that has all the members of the first
// argument is that argument. Each function gives nothing if an argument is of the wrong kind.
#pragma once

#include "term/term.hpp"

namespace chrkanren::domains {

void initialize();

Term is_domain(Term object);
Term interval(Term low, Term high);
Term union_all(Term list);

Term min(Term domain);
Term max(Term domain);
Term size(Term domain);
Term contains(Term domain, Term object);
Term intervals(Term domain);

Term intersection(Term domain, Term other);
Term remove(Term domain, Term other);
Term from(Term domain, Term low);
Term up_to(Term domain, Term high);
Term shift(Term domain, Term distance);
Term negate(Term domain);

// What happened to a domain that has become a smaller one: a sum of these.
enum Change : std::uint8_t { shrank = 1, min_rose = 2, max_fell = 4 };
Term change(Term before, Term after);

}  // namespace chrkanren::domains
