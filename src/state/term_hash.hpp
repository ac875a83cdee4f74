// A hash of the whole of a term, for the indexes of the store, of facts and of tables.
#pragma once

#include "term/term.hpp"

namespace chrkanren {

// Equal for terms that are written alike. A variable counts by its stamp, so it must be unbound, or
// a hole. The query remembers the hashes of some parts of large terms, so a term that shares most
// of an earlier one costs only its new part.
Hash hash_resolved(Term whole);

}  // namespace chrkanren
