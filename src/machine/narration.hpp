// Telling an observer of each goal as it starts. In the narrated dialect a built-in goal is a call
// like any other, so these handlers see every goal, and no other dialect has to look.
#pragma once

#include "code/evaluator.hpp"

namespace chrkanren::narration {

const Instruction* call(Evaluator& evaluator, const Instruction& self, Term* registers);
const Instruction* run(Evaluator& evaluator, const Instruction& self, Term* registers);
// The `fail` in an arm of an `if`. It is announced as a call of `fail` on the test.
const Instruction* refuse(Evaluator& evaluator, const Instruction& self, Term* registers);

}  // namespace chrkanren::narration

namespace chrkanren {

// What `run_instruction` is in the narrated dialect.
extern const Instruction narrated_run_instruction;

}  // namespace chrkanren
