// The nodes of decision trees. They change no binding, and going to `other` is always right.
#include "code/cases.hpp"
#include "code/leaves.hpp"

namespace chrkanren {
namespace deciding {
namespace {

std::size_t sort_of_atom(Term atom) {
  if (atom.is_symbol()) return static_cast<std::size_t>(Sort::symbol);
  if (atom.is_number()) return static_cast<std::size_t>(Sort::number);
  return static_cast<std::size_t>(atom.is_string() ? Sort::string : Sort::any);
}

// The rules that a clause would fire before it fails must still fire.
[[gnu::always_inline]] inline bool may_decide(const Evaluator& evaluator, const Instruction& self) {
  return (self.d & looks_ahead) == 0 || has_no_rules_to_wake(evaluator);
}

// A node looks ahead, so a variable here may have a value by the time that its goal runs.
bool could_be_covered(const Unifier& unifier, Term walked) {
  if (!walked.is_pair()) {
    return !walked.is_unique() || unifier.extensions.cover(unifier.substitution, walked);
  }
  const Term first = unifier.walk(walked.car()).term;
  return first.is_variable() || unifier.extensions.cover_pair_with(first);
}

[[gnu::noinline]] const Instruction* switch_on_atom(Evaluator& evaluator, const Instruction& self,
                                                    Term* registers, Term atom) {
  const Cases::Case key{atom.identity()};
  if (const Cases::Case* found = self.cases->later.find(key.hash(), key)) [[likely]] {
    return go(evaluator, found->code, registers);
  }
  if (may_have_rules(evaluator, atom)) return self.other;
  return go(evaluator, self.cases->other_atoms[sort_of_atom(atom)], registers);
}

[[gnu::always_inline]] inline const Instruction* case_of_atom(Evaluator& evaluator,
                                                              const Instruction& self,
                                                              Term* registers, Term atom) {
  const Cases::Case& first = self.cases->first;
  return atom.identity() == first.atom ? go(evaluator, first.code, registers)
                                       : switch_on_atom(evaluator, self, registers, atom);
}

[[gnu::always_inline]] inline const Instruction* case_of_pair(const Instruction& self, Term pair,
                                                              Term* registers) {
  const Term cdr = pair.cdr();
  registers[self.b] = pair.car();
  registers[self.c] = cdr;
  return self.next;
}

[[gnu::noinline]] const Instruction* switch_on_any(Evaluator& evaluator, const Instruction& self,
                                                   Term* registers) {
  if (!may_decide(evaluator, self)) return self.other;
  const Walked subject = evaluator.unifier.walk(registers[self.a]);
  if ((self.d & keeps_walked) != 0) registers[self.a] = subject.term;
  const Instruction* next = self.other;
  if (subject.term.is_pair()) {
    next = case_of_pair(self, subject.term, registers);
  } else if (!subject.term.is_variable()) {
    return case_of_atom(evaluator, self, registers, subject.term);
  } else if (const Sort sort = sort_of(subject.suspensions); !may_be_pair(sort)) {
    next = self.cases->variables[static_cast<std::size_t>(sort)];
  }
  return go(evaluator, next, registers);
}

template <bool LooksAhead>
const Instruction* switch_on(Evaluator& evaluator, const Instruction& self, Term* registers) {
  if (LooksAhead && !has_no_rules_to_wake(evaluator)) return self.other;
  const Term term = follow_in_place(registers[self.a]);
  if (term.is_pair()) return go(evaluator, case_of_pair(self, term, registers), registers);
  if (!term.is_variable()) return case_of_atom(evaluator, self, registers, term);
  return evaluator.unifier.substitution.is_bare(term.variable())
             ? go(evaluator, self.other, registers)
             : switch_on_any(evaluator, self, registers);
}

const Instruction* switch_under_rules(Evaluator& evaluator, const Instruction& self,
                                      Term* registers) {
  const Unifier& unifier = evaluator.unifier;
  const auto is_covered = [&](Term example) {
    return !example || unifier.extensions.cover(unifier.substitution, example);
  };
  const bool is_open = could_be_covered(unifier, unifier.walk(registers[self.a]).term) ||
                       std::ranges::any_of(self.cases->examples, is_covered);
  return is_open ? self.other : switch_on_any(evaluator, self, registers);
}

bool is_text_or_number(Term term) { return term.is_number() || term.is_string(); }

[[gnu::noinline]] const Instruction* compare_any(Evaluator& evaluator, const Instruction& self,
                                                 Term* registers) {
  if (!may_decide(evaluator, self)) return self.other;
  Walked a = evaluator.unifier.walk(registers[self.a]);
  Walked b = evaluator.unifier.walk(registers[self.b]);
  if (may_have_rules(evaluator, a.term) || may_have_rules(evaluator, b.term)) return self.other;
  if (a.term == b.term) return self.next;
  if (b.term.is_variable()) std::swap(a, b);
  if (a.term.is_variable()) {
    return b.term.is_variable() || fits(sort_of(a.suspensions), b.term) ? self.other : self.third;
  }
  if (a.term.is_unique() || b.term.is_unique() || a.term.is_pair() != b.term.is_pair()) {
    return self.third;
  }
  if (!is_text_or_number(a.term) || !is_text_or_number(b.term)) return self.other;
  return equal_atoms(a.term, b.term) ? self.next : self.third;
}

const Instruction* compare(Evaluator& evaluator, const Instruction& self, Term* registers) {
  const Term a = follow_in_place(registers[self.a]);
  const Term b = follow_in_place(registers[self.b]);
  if (a.is_variable() && evaluator.unifier.substitution.is_bare(a.variable()) && a != b) {
    return go(evaluator, self.other, registers);
  }
  if (!a.is_unique() || !b.is_unique() || (self.d & looks_ahead) != 0) {
    return compare_any(evaluator, self, registers);
  }
  return go(evaluator, a == b ? self.next : self.third, registers);
}

const Instruction* compare_under_rules(Evaluator& evaluator, const Instruction& self,
                                       Term* registers) {
  const auto is_open = [&](Register place) {
    return could_be_covered(evaluator.unifier, evaluator.unifier.walk(registers[place]).term);
  };
  return is_open(self.a) || is_open(self.b) ? self.other : compare(evaluator, self, registers);
}

}  // namespace
}  // namespace deciding

Handler deciding_handler(const Instruction& instruction, Dialect dialect) {
  using namespace deciding;
  if (instruction.opcode == Opcode::compare) {
    return dialect.rules_see_data ? compare_under_rules : compare;
  }
  if (dialect.rules_see_data) return switch_under_rules;
  if (!dialect.has_superinstructions) return switch_on_any;
  return (instruction.d & looks_ahead) != 0 ? switch_on<true> : switch_on<false>;
}

}  // namespace chrkanren
