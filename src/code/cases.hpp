// Where a `switch_on` instruction goes for a term that is not a pair.
#pragma once

#include "code/instruction.hpp"
#include "term/open_table.hpp"

namespace chrkanren {

struct Cases {
  // `Sort::any` stands for every sort that is not built in.
  using BySort = std::array<const Instruction*, static_cast<std::size_t>(Sort::user)>;

  // An atom that some clause names.
  struct Case {
    Word atom = 0;
    const Instruction* code = nullptr;

    bool is_free() const { return atom == 0; }
    Hash hash() const { return atom * 0x9e3779b97f4a7c15U >> 32U; }
    bool operator()(const Case& other) const { return other.atom == atom; }
  };

  Case first{};  // often the only one
  OpenTable<Case> later{};
  BySort other_atoms{};
  BySort variables{};
  // For rules on `==` to see: a term like each that a clause asks for, or nothing if it varies.
  Vec<Term> examples{};
};

// The bits in the operand `d` of a `switch_on` or a `compare`.
inline constexpr std::uint32_t looks_ahead = 1;   // past goals that could wake constraints
inline constexpr std::uint32_t keeps_walked = 2;  // no Scheme code sees the subject's register

}  // namespace chrkanren
