// A check of the C stack, for the passes that recurse on the nesting of their input.
#pragma once

namespace chrkanren {

// Raises Guile's `stack-overflow` exception if little of this thread's stack is left.
void require_stack();

}  // namespace chrkanren
