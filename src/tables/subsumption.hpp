// When one answer stands for every instance of another.
#pragma once

#include "state/extensions.hpp"

namespace chrkanren {

// Copies of an answer's values, and of the list of its constraints.
struct Answer {
  Terms values;
  Term constraints;
};

// Whether the values of `special` are an instance of those of `general`, and its constraints imply
// the other's. A constraint is known to be implied only if it is there as it is written. Those that
// are not linked with the values are taken to hold.
bool subsumes(const Extensions& extensions, Answer general, Answer special);

// The list of `terms`, but for those in whose place `general` takes any value. So a check does not
// wait for arguments that make no difference to it.
Term restricted_by(Answer general, Terms terms);

// Two terms that are equal just if a branch's `terms` are an instance of `general`. Gives nothing
// if no equation can say that.
std::optional<TermPair> instance_condition(const Extensions& extensions,
                                           const Substitution& substitution, Answer general,
                                           Terms terms);

}  // namespace chrkanren
