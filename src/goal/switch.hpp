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
  // A hash table in which a search ends at the right case, whether or not the key is there.
  class Cases {
   public:
    Cases() = default;
    Cases(std::size_t count, Case otherwise);
    void add(Term key, Case its_case) { entries_[position(key)] = {key.identity(), its_case}; }
    // Null for a term that could unify with a key which it is not.
    [[gnu::always_inline]] const Case* of(Term term) const {
      const Entry& entry = entries_[position(term)];
      return entry.key != 0 || term.is_unique() ? &entry.its_case : nullptr;
    }

   private:
    struct Entry {
      Word key;
      Case its_case;
    };
    [[gnu::always_inline]] std::size_t position(Term term) const {
      std::size_t at = term.identity() * 0x9e3779b97f4a7c15U >> shift_;
      while (entries_[at].key != term.identity() && entries_[at].key != 0) ++at;
      return at;
    }
    Vec<Entry> entries_;
    unsigned shift_ = 0;
  };

  Slot subject;
  bool keeps_walked;  // as for a probe
  bool is_first;      // true of every probe that it stands for
  bool has_tags = false;
  Case any_pair{};
  Cases tags{};
  Cases atoms{};
};

// Puts switches before a `choose`, on the registers that best tell its clauses apart.
const Instruction* with_switches(const Instruction& choice);

}  // namespace chrkanren
