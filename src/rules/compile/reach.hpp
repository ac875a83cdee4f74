// How far into an argument the heads and guards of the rules can see.
#pragma once

#include "rules/compile/rule.hpp"

namespace chrkanren {

// A number of levels: at 0 they do not even ask whether the argument is a variable.
using Reach = std::uint8_t;
inline constexpr Reach whole_term = 12;

// Raises each of `reaches` to what the rule sees of that argument through the occurrence's head.
void extend_reaches(const Occurrence& occurrence, std::span<Reach> reaches);

}  // namespace chrkanren
