// Goes straight to the clauses that fit the atom in a register, or the atom that its list starts
// with.
#pragma once

#include "goal/code.hpp"

namespace chrkanren {

// Each case is the same choice, with only the clauses that could succeed.
struct Switch {
  struct Case {
    const Instruction* code = nullptr;
    // If one clause is left, `code` is its body. The choice suspends `before` times, and the clause
    // `after` times, in turns with the `doomed` ones of the later clauses.
    Delay before = 0;
    Delay doomed = 0;
    Delay after = 0;
  };
  struct Cases {
    Table<Term, Case> listed;
    Case otherwise{};

    [[gnu::always_inline]] const Case& of(Term atom) const {
      const Case* found = listed.find(atom);
      return found != nullptr ? *found : otherwise;
    }
  };

  Slot subject;
  bool keeps_walked;  // as for a probe
  bool is_first;      // true of every probe that it stands for
  Case any_pair{};
  Cases tags{};
  Cases atoms{};
};

// Puts switches before a `choose`, on the registers that best tell its clauses apart.
const Instruction* with_switches(const Instruction& choice);

}  // namespace chrkanren
