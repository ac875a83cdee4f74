#include "code/unifying.hpp"

namespace chrkanren {
namespace unifying {
namespace {

bool has_rules(const Evaluator& evaluator, const Instruction& self) {
  return evaluator.unifier.extensions.any() && self.mode == Mode::unify;
}

[[gnu::always_inline]] inline bool unify(Evaluator& evaluator, const Instruction& self, Term a,
                                         Term b) {
  return has_rules(evaluator, self) ? evaluator.unifier.unify<Equality::semantic>(a, b)
                                    : a == b || evaluator.unifier.unify_syntactically(a, b);
}

// A first occurrence just takes the term, unless a rule could tell that from binding a variable.
bool take(Evaluator& evaluator, const Instruction& self, Register place, Term term) {
  Unifier& unifier = evaluator.unifier;
  if (has_rules(evaluator, self) && unifier.extensions.reach_variables() &&
      unifier.extensions.cover(unifier.substitution, unifier.walk(term).term)) {
    return unifier.unify(evaluator.registers[place] = unifier.substitution.fresh(), term);
  }
  evaluator.registers[place] = term;
  return true;
}

[[gnu::always_inline]] inline bool read_leaf(Evaluator& evaluator, const Instruction& self,
                                             Leaf leaf, Register place, Term term) {
  switch (leaf) {
    case Leaf::part: return static_cast<bool>(evaluator.registers[place] = term);
    case Leaf::variable: return take(evaluator, self, place, term);
    case Leaf::constant: return unify(evaluator, self, self.constant, term);
    default: return unify(evaluator, self, evaluator.registers[place], term);
  }
}

// Whether a rule on `==` might apply between a walked term and the instruction's pair.
bool needs_rules(const Evaluator& evaluator, const Instruction& self, Term term) {
  const Unifier& unifier = evaluator.unifier;
  const Extensions& extensions = unifier.extensions;
  if (extensions.cover(unifier.substitution, term)) return true;
  if (extensions.cross_types() && !term.is_pair()) return true;
  if (!extensions.reach_plain_data()) return false;
  if (self.car == Leaf::constant) return extensions.cover_pair_with(self.constant);
  return extensions.cover_pair_with(
      self.car == Leaf::value ? unifier.walk(evaluator.registers[self.b]).term : Term());
}

const Instruction* get_pair(Evaluator& evaluator, const Instruction& self) {
  const Walked walked = evaluator.unifier.walk(evaluator.registers[self.a]);
  const Term term = walked.term;
  if (has_rules(evaluator, self) && needs_rules(evaluator, self, term)) {
    begin_writing(evaluator, self, term, {});
    return self.other;
  }
  if (term.is_variable()) {
    if (!may_be_pair(sort_of(walked.suspensions))) return &fail_instruction;
    begin_writing(evaluator, self, term, term);
    return self.other;
  }
  const bool fits = term.is_pair() && read_leaf(evaluator, self, self.car, self.b, term.car()) &&
                    read_leaf(evaluator, self, self.cdr, self.c, term.cdr());
  return fits ? self.next : &fail_instruction;
}

// Gives nothing if the occurs check fails. Only the parts that existed before need one.
Term write_leaf(Evaluator& evaluator, const Instruction& self, Leaf leaf, Register place,
                std::uint32_t position) {
  Evaluator::Writing& writing = evaluator.writing;
  Term& term = evaluator.registers[place];
  switch (leaf) {
    case Leaf::part: return term;
    case Leaf::variable:
      return term = capture(
                 Variable::create(writing.stamps + position, evaluator.heap->allocate_young()));
    case Leaf::constant: return self.constant;
    default: {
      const Substitution& substitution = evaluator.unifier.substitution;
      const Term part = as_part(substitution, term, writing.avoided);
      if (part || !has_rules(evaluator, self)) return part;
      // The rules may solve a circular equation.
      writing.avoided = {};
      return as_part(substitution, term, {});
    }
  }
}

const Instruction* bind_written(Evaluator& evaluator, const Instruction& last, Term made) {
  Unifier& unifier = evaluator.unifier;
  const Evaluator::Writing& writing = evaluator.writing;
  const bool holds = writing.avoided ? unifier.bind(unifier.walk(writing.subject), made, true)
                                     : unify(evaluator, last, made, writing.subject);
  return holds ? last.other : &fail_instruction;
}

const Instruction* write_pair(Evaluator& evaluator, const Instruction& self) {
  Term car = write_leaf(evaluator, self, self.car, self.b, self.d);
  Term cdr = car ? write_leaf(evaluator, self, self.cdr, self.c, self.e) : car;
  if (!cdr) return &fail_instruction;
  // Scheme code sees a term as it was built, except for a variable's value, which it sees resolved.
  // So only such a value can keep marks.
  if (evaluator.writing.avoided && car.known_ground() != cdr.known_ground()) {
    Term& part = car.known_ground() ? car : cdr;
    if ((car.known_ground() ? self.car : self.cdr) != Leaf::constant && has_mark_to_lose(part)) {
      part = keeping_mark(part, evaluator.heap->allocate_young());
    }
  }
  const Term made = cons_in(evaluator.heap->allocate_young(), car, cdr);
  if (self.a == evaluator.writing.place) return bind_written(evaluator, self, made);
  evaluator.registers[self.a] = made;
  return self.next;
}

[[gnu::always_inline]] inline const Instruction* step(Evaluator& evaluator,
                                                      const Instruction& self) {
  const auto then = [&](bool holds) { return holds ? self.next : &fail_instruction; };
  Unifier& unifier = evaluator.unifier;
  const Term* registers = evaluator.registers.data();
  const Term term = registers[self.a];
  switch (self.opcode) {
    case Opcode::get_constant: return then(unify(evaluator, self, self.constant, term));
    case Opcode::get_value: return then(unify(evaluator, self, registers[self.b], term));
    case Opcode::get_variable: return then(take(evaluator, self, self.b, term));
    case Opcode::get_pair: return get_pair(evaluator, self);
    case Opcode::write_pair: return write_pair(evaluator, self);
    case Opcode::disunify: return then(unifier.disunify(term, registers[self.b]));
    case Opcode::absento: return then(unifier.absent(term, registers[self.b]));
    default:
      CHRKANREN_ASSERT(self.opcode == Opcode::constrain);
      return then(unifier.constrain(*self.type, term));
  }
}

// Constraints wake when their goal has ended. So once one is due, the rest of the goal runs here,
// and no quick handler needs to look at the agenda.
[[gnu::noinline]] const Instruction* finish_goal(Evaluator& evaluator, const Point& goal,
                                                 const Instruction* next) {
  while (next->point == &goal) next = step(evaluator, *next);
  return next != &fail_instruction ? propagate_after(evaluator, goal, *next) : next;
}

[[gnu::always_inline]] inline const Instruction* conclude(Evaluator& evaluator,
                                                          const Instruction& self,
                                                          const Instruction* next) {
  if (evaluator.unifier.agenda.empty()) [[likely]] {
    return next;
  }
  return finish_goal(evaluator, *self.point, next);
}

}  // namespace

[[gnu::noinline]] const Instruction* run(Evaluator& evaluator, const Instruction& self,
                                         Term* /*registers*/) {
  return conclude(evaluator, self, step(evaluator, self));
}

[[gnu::noinline]] const Instruction* end_writing(Evaluator& evaluator, const Instruction& last,
                                                 Term made) {
  return conclude(evaluator, last, bind_written(evaluator, last, made));
}

}  // namespace unifying

Handler unifying_handler(const Instruction& instruction, Dialect dialect) {
  return dialect.is_quick() ? unifying::superinstruction_for(instruction) : unifying::run;
}

}  // namespace chrkanren
