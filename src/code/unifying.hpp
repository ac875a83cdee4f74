// The instructions of equations and built-in constraints, in full: with rules on `==`, constrained
// variables and trials. The quick handlers in superinstructions.cpp fall back on these.
//
// A pattern has two streams of code (Van Roy, 1994). The read stream takes a term apart. Where it
// meets a variable, it jumps into the write stream, which builds the rest from right to left.
#pragma once

#include "code/leaves.hpp"

namespace chrkanren::unifying {

// Runs any of them.
const Instruction* run(Evaluator& evaluator, const Instruction& self, Term* registers);

// Sends a `get_pair` into its write stream. `avoided` is the subject or nothing.
[[gnu::always_inline]] inline void begin_writing(Evaluator& evaluator, const Instruction& get_pair,
                                                 Term subject, Term avoided) {
  Substitution& substitution = evaluator.unifier.substitution;
  evaluator.writing = {subject, avoided, get_pair.a, substitution.next_stamp() - get_pair.e};
  substitution.skip_stamps(get_pair.d);
}

// Ends the write stream with the term that it has made.
const Instruction* end_writing(Evaluator& evaluator, const Instruction& last, Term made);

Handler superinstruction_for(const Instruction& instruction);

}  // namespace chrkanren::unifying
