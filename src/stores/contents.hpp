// What a store holds, as Scheme data for a file, and the goals that put it back.
#pragma once

#include "stores/image.hpp"

namespace chrkanren {

// A list of three lists. Their terms are resolved.
// - The stored constraints, oldest first, each (operator argument ...).
// - What is known of the variables that those reach: calls of built-in constraints, and the terms
//   of an `AttributionReader`.
// - The history, each (rule place ...), with the places of its members in the first list.
Term contents_of(const Image& image);

// The relations `restore-attribute`, `restore-demon` and `restore-history`. None wakes anything.
Vec<const Operator*> restoring_primitives();

}  // namespace chrkanren
