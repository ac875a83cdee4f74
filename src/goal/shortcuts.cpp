// A shortcut changes only the registers of first occurrences until it is sure to succeed, so it may
// give up at any point. It needs no slow cases, and so hardly any calls.
#include "goal/shortcuts.hpp"

#include "goal/evaluator.hpp"

namespace chrkanren {
namespace {

using Kind = Template::Kind;
using Opcode = Instruction::Opcode;

[[gnu::noinline]] const Instruction* bind_old(Evaluator& evaluator, const Instruction& equation,
                                              Term variable, Term value) {
  evaluator.unifier.substitution.override(variable.variable(), value);
  return equation.next;
}

// Of a bare variable, to a value that needs no occurs check.
[[gnu::always_inline]] inline const Instruction* bind(Evaluator& evaluator,
                                                      const Instruction& equation, Term variable,
                                                      Term value) {
  if (!evaluator.unifier.substitution.is_young(variable.variable())) [[unlikely]] {
    return bind_old(evaluator, equation, variable, value);
  }
  variable.variable().bind(value);
  return equation.next;
}

template <Kind Leaf>
[[gnu::always_inline]] inline Term value_of(const Template& leaf, const Term* registers) {
  return Leaf == Kind::constant ? leaf.constant : follow_in_place(registers[leaf.index]);
}

// Whether a leaf unifies with a term without binding anything.
template <Kind Leaf>
[[gnu::always_inline]] inline bool takes(const Template& leaf, Term term, Term* registers) {
  if (Leaf != Kind::first) {
    const Term value = value_of<Leaf>(leaf, registers);
    return value == term || value == follow_in_place(term);
  }
  registers[leaf.index] = term;
  return true;
}

[[gnu::always_inline]] inline bool takes(const Template& part, Term term, Term* registers) {
  if (part.kind == Kind::first) return takes<Kind::first>(part, term, registers);
  if (part.kind == Kind::constant) return takes<Kind::constant>(part, term, registers);
  return part.kind == Kind::slot && takes<Kind::slot>(part, term, registers);
}

// Whether a term that exists can go into the value of `variable` with no occurs check. If so, it is
// ready to.
[[gnu::always_inline]] inline bool is_harmless(const Substitution& substitution, Term& term,
                                               Term variable) {
  if (term.known_ground()) [[likely]] {
    return true;
  }
  if (term.is_variable()) return term != variable && substitution.is_as_it_seems(capture(term));
  if (term.is_symbol()) term = term.as_ground();
  return term.known_ground() || !variable.variable().is_captured();
}

[[gnu::noinline]] const Instruction* bind_to_list(Evaluator& evaluator, const Instruction& equation,
                                                  const Template* part, Term variable) {
  if (!evaluator.unifier.substitution.is_bare(variable)) return nullptr;
  const Term value = evaluator.build_list(part, &equation.right.last_part(), variable);
  if (!value) return &fail_instruction;
  // The occurs check may have surveyed it.
  return variable.variable().is_surveyed() ? nullptr : bind(evaluator, equation, variable, value);
}

// The leaves are the cars of a run of pairs, and then its tail.
template <Kind... Leaves>
[[gnu::noinline]] const Instruction* bind_to_run(Evaluator& evaluator, const Instruction& equation,
                                                 const Template* leaves, Term variable) {
  constexpr std::array kinds{Leaves...};
  constexpr std::size_t new_variables = std::ranges::count(kinds, Kind::first);
  Substitution& substitution = evaluator.unifier.substitution;
  Term* registers = evaluator.registers.data();
  const auto give_up = [&] { return bind_to_list(evaluator, equation, leaves, variable); };
  if (!substitution.is_bare(variable) || !substitution.has_fresh()) [[unlikely]] {
    return give_up();
  }

  std::array<Term, kinds.size()> values;
  bool is_ground = new_variables == 0;
#pragma GCC unroll 5
  for (std::size_t i = 0; i < kinds.size(); ++i) {
    if (kinds[i] == Kind::constant) values[i] = leaves[i].constant;
    if (kinds[i] != Kind::slot) continue;
    values[i] = follow_in_place(registers[leaves[i].index]);
    if (!is_harmless(substitution, values[i], variable)) return give_up();
    is_ground = is_ground && values[i].known_ground();
  }
#pragma GCC unroll 5
  for (std::size_t i = 0; i < kinds.size(); ++i) {
    if (kinds[i] != Kind::slot || is_ground || !has_mark_to_lose(values[i])) continue;
    std::array<std::byte*, 1> cell;
    if (!evaluator.heap->take_young(cell)) return give_up();
    values[i] = keeping_mark(values[i], cell.front());
  }

  std::array<std::byte*, new_variables + kinds.size() - 1> cells;
  if (!evaluator.heap->take_young(cells)) return give_up();
  auto cell = cells.begin();
#pragma GCC unroll 5
  for (std::size_t i = 0; i < kinds.size(); ++i) {
    if (kinds[i] != Kind::first) continue;
    values[i] = substitution.fresh_in(*cell++);
    values[i].variable().note_captured();
    registers[leaves[i].index] = values[i];
  }
  Term run = values.back();
#pragma GCC unroll 5
  for (std::size_t i = kinds.size() - 1; i > 0; --i) {
    run = pair_in(cells[new_variables + i - 1], values[i - 1], run);
  }
  return bind(evaluator, equation, variable, is_ground ? run.as_ground() : run);
}

template <Kind Leaf, Kind... Rest>
[[gnu::always_inline]] inline const Instruction* match_run(Evaluator& evaluator,
                                                           const Instruction& equation,
                                                           const Template* leaves, Term term) {
  Term* registers = evaluator.registers.data();
  if constexpr (sizeof...(Rest) == 0) {
    return takes<Leaf>(*leaves, term, registers) ? equation.next : nullptr;
  } else {
    term = follow_in_place(term);
    if (!term.is_pair()) return bind_to_run<Leaf, Rest...>(evaluator, equation, leaves, term);
    const Term rest = term.cdr();
    if (!takes<Leaf>(*leaves, term.car(), registers)) return nullptr;
    return match_run<Rest...>(evaluator, equation, leaves + 1, rest);
  }
}

template <Kind... Leaves>
const Instruction* unify_with_run(Evaluator& evaluator, const Instruction& equation) {
  return match_run<Leaves...>(evaluator, equation, equation.right.first_part,
                              evaluator.registers[equation.left.index]);
}

template <Kind Leaf>
const Instruction* unify_with_leaf(Evaluator& evaluator, const Instruction& equation) {
  const Term* registers = evaluator.registers.data();
  Term term = follow_in_place(registers[equation.left.index]);
  Term value = value_of<Leaf>(equation.right, registers);
  if (term == value) return equation.next;
  if (Leaf == Kind::slot && value.is_variable()) std::swap(term, value);
  const Substitution& substitution = evaluator.unifier.substitution;
  if (!substitution.is_bare(term) || value.is_variable()) return nullptr;
  return is_harmless(substitution, value, term) ? bind(evaluator, equation, term, value) : nullptr;
}

const Instruction* unify_with_list(Evaluator& evaluator, const Instruction& equation) {
  Term* registers = evaluator.registers.data();
  const Template* part = equation.right.first_part;
  const Template* tail = &equation.right.last_part();
  Term term = registers[equation.left.index];
  do {
    term = follow_in_place(term);
    if (!term.is_pair()) return bind_to_list(evaluator, equation, part, term);
    if (!takes(*part, term.car(), registers)) return nullptr;
    term = term.cdr();
  } while (++part != tail);
  return takes(*tail, term, registers) ? equation.next : nullptr;
}

const Instruction* project(Evaluator& evaluator, const Instruction& assignment) {
  Term* registers = evaluator.registers.data();
  const Term value = follow_in_place(registers[assignment.left.part(0).index]);
  if (!value.known_ground()) return nullptr;
  registers[assignment.slots.front()] = value;
  return assignment.next;
}

const Instruction* branch_on_fixnums(Evaluator& evaluator, const Instruction& branch) {
  const Term result = evaluator.apply_to_fixnums(*branch.left.application);
  if (!result) return nullptr;
  return result.is_true() ? branch.next : branch.other;
}

using Parts = std::span<const Template>;

// Pairs, lists of two, and lists of a tag and up to three variables; or the start of one of those.
template <Kind... Leaves>
constexpr bool is_worth_spelling_out() {
  constexpr std::array<Kind, 6> kinds{Leaves...};
  constexpr std::size_t count = sizeof...(Leaves);
  if (count <= 3 || count > 5) return count <= 3;
  const auto constants = std::count(kinds.begin() + 1, kinds.begin() + count - 1, Kind::constant);
  return kinds[0] == Kind::constant && constants == 0 && kinds[4] == Kind::constant;
}

template <Kind... Leaves>
Shortcut shortcut_for_run(Parts rest) {
  if constexpr (is_worth_spelling_out<Leaves...>()) {
    if constexpr (sizeof...(Leaves) >= 2) {
      if (rest.empty()) return unify_with_run<Leaves...>;
    }
    const Template& part = rest.front();
    rest = rest.subspan(1);
    const auto repeats = [&](const Template& later) {
      return later.kind == Kind::slot && later.index == part.index;
    };
    if (part.kind == Kind::constant && part.constant.known_ground()) {
      return shortcut_for_run<Leaves..., Kind::constant>(rest);
    }
    if (part.kind == Kind::slot) return shortcut_for_run<Leaves..., Kind::slot>(rest);
    if (part.kind == Kind::first && std::ranges::none_of(rest, repeats)) {
      return shortcut_for_run<Leaves..., Kind::first>(rest);
    }
  }
  return unify_with_list;
}

Shortcut shortcut_for_pattern(const Template& pattern) {
  if (pattern.kind == Kind::constant) return unify_with_leaf<Kind::constant>;
  if (pattern.kind == Kind::slot) return unify_with_leaf<Kind::slot>;
  return pattern.kind == Kind::list && pattern.is_closed ? shortcut_for_run<>(pattern.parts())
                                                         : nullptr;
}

}  // namespace

Shortcut shortcut_for(const Instruction& instruction) {
  const Template& left = instruction.left;
  if (instruction.opcode <= Opcode::unify_syntactically) {
    return left.kind == Kind::slot ? shortcut_for_pattern(instruction.right) : nullptr;
  }
  if (instruction.opcode == Opcode::branch) {
    return left.kind == Kind::apply ? branch_on_fixnums : nullptr;
  }
  const bool projects = instruction.opcode == Opcode::assign && left.kind == Kind::resolved;
  return projects && left.part(0).kind == Kind::slot ? project : nullptr;
}

}  // namespace chrkanren
