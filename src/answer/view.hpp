// A search in progress, as data for people to read.
#pragma once

#include "search/stream.hpp"

namespace chrkanren {

// A resolved copy in which each variable is named after its position, so that it keeps its name
// from one view to the next.
Term view_term(const Substitution& substitution, Term term);

// The stored constraints, in the order of posting.
Term view_store(const Substitution& substitution, const Store& store);

// The stream in the paper's forms, without the one for an answer:
//   (empty) (mplus s s) (bind s goal) (pause state goal) (propagating s) (paused-propagating state)
// A state is ((value ...) constraint ...).
Term view_stream(Stream& stream, Term values);

}  // namespace chrkanren
