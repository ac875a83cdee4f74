// Goes straight to the clauses that fit the atom in a register, or the atom that its list starts
// with.
#pragma once

#include "goal/code.hpp"

namespace chrkanren {

// Each case is the same choice, with only the clauses that could succeed.
struct Switch {
  struct Cases {
    Table<Term, const Instruction*> listed;
    const Instruction* otherwise = nullptr;

    const Instruction* of(Term atom) const {
      const Instruction* const* found = listed.find(atom);
      return found != nullptr ? *found : otherwise;
    }
  };

  Slot subject;
  bool keeps_walked;  // as for a probe
  bool is_first;      // true of every probe that it stands for
  const Instruction* any_pair = nullptr;
  Cases tags{};
  Cases atoms{};
};

// Puts switches before a `choose`, on the registers that best tell its clauses apart.
const Instruction* with_switches(const Instruction& choice);

}  // namespace chrkanren
