// Building lists from templates, and probing terms with them.
#include "goal/evaluator.hpp"

namespace chrkanren {
namespace {

using Kind = Template::Kind;

// Looks at a term through a template's eyes, and changes nothing.
class Prober {
 public:
  explicit Prober(const Evaluator& evaluator)
      : unifier_(evaluator.unifier), registers_(evaluator.registers) {}

  // Whether a rule on `==` might apply to a pair whose car is built from `first`.
  bool would_be_covered(const Template& first) const {
    const Extensions& extensions = unifier_.extensions;
    if (first.kind == Kind::constant || first.kind == Kind::slot) {
      return extensions.cover_pair_with(value_of(first));
    }
    return (first.kind != Kind::first && first.kind != Kind::list) ||
           extensions.cover_pair_with({});
  }

  // Only pairs and unique atoms are compared, and only where no rule on `==` might apply.
  bool admits(const Template& shape, Walked subject) const {
    if (shape.kind != Kind::list) return admits_value(value_of(shape), subject);
    const Template* tail = &shape.last_part();
    for (const Template* part = shape.first_part; part != tail; ++part) {
      const Term term = subject.term;
      if (has_rules_on_data() && (could_be_covered(term) || could_start_covered(*part))) {
        return true;
      }
      if (!term.is_pair()) {
        return term.is_variable() ? may_be_pair(sort_of(subject.suspensions)) : !term.is_unique();
      }
      if (is_testable(*part) && !admits(*part, unifier_.walk(term.car()))) return false;
      if (part + 1 == tail && !is_testable(*tail)) return true;
      subject = unifier_.walk(term.cdr());
    }
    return admits_value(value_of(*tail), subject);
  }

  // Of a constant or a slot.
  Term value_of(const Template& leaf) const {
    return leaf.kind == Kind::constant ? leaf.constant : unifier_.walk(registers_[leaf.index]).term;
  }

 private:
  bool has_rules_on_data() const { return unifier_.extensions.reach_plain_data(); }

  bool admits_value(Term value, Walked subject) const {
    const Term term = subject.term;
    if (term == value || !(value.is_unique() || value.is_pair())) return true;
    if (has_rules_on_data() && (could_be_covered(term) || could_be_covered(value))) return true;
    if (term.is_variable()) return fits(sort_of(subject.suspensions), value);
    return term.is_pair() ? value.is_pair() : !term.is_unique();
  }

  // A probe looks ahead, so a variable here may have a value by the time that its goal runs.
  [[gnu::noinline]] bool could_be_covered(Term term) const {
    if (!term.is_pair()) {
      return term.is_variable() || unifier_.extensions.cover(unifier_.substitution, term);
    }
    const Term first = unifier_.walk(term.car()).term;
    return first.is_variable() || unifier_.extensions.cover_pair_with(first);
  }
  [[gnu::noinline]] bool could_start_covered(const Template& first) const {
    return (first.kind == Kind::slot && value_of(first).is_variable()) || would_be_covered(first);
  }

  const Unifier& unifier_;
  Terms registers_;
};

}  // namespace

// A bound variable is left out of the new term, so that groundness carries over to it. Only the
// parts that existed before need an occurs check.
[[gnu::noinline]] Term Evaluator::as_part(Term term, Term avoided) const {
  const Term value = unifier.walk(term).term;
  if (value.known_ground()) return value;
  if (value.is_variable()) return value == avoided ? Term() : capture(value);
  if (value.is_symbol()) return value.as_ground();
  if (!avoided || !avoided.variable().is_captured()) return value;
  const Term checked = occurs_check(unifier.substitution, avoided, term);
  return checked && checked.is_variable() ? value : checked;
}

[[gnu::always_inline]] inline Term Evaluator::build_part(const Template& part, Term avoided) {
  if (part.kind == Kind::first) {
    const Term variable = fresh();
    variable.variable().note_captured();
    return registers[part.index] = variable;
  }
  if (part.kind == Kind::list) return build_list(part.first_part, &part.last_part(), avoided);
  if (part.kind == Kind::compound) return build_compound(part, avoided);
  const Term term = build(part);
  if (const Term value = follow_in_place(term); value.known_ground()) [[likely]] {
    return value;
  }
  return as_part(term, avoided);
}

// Scheme code sees a term as it was built, except for a variable's value, which it sees resolved.
// So only such a value can keep marks.
template <class Assemble>
[[gnu::always_inline]] inline Term Evaluator::build_from(std::span<const Template> parts,
                                                         Term avoided, Assemble assemble) {
  Stack<Term, 8> room;
  Term* const values = room.extend(parts.size());
  Term* end = values;
  Stack<Term*, 8> marked;
  bool is_ground = true;
  for (const Template& part : parts) {
    if (part.kind == Kind::constant && part.constant.known_ground()) {
      *end++ = part.constant;
      continue;
    }
    const Term value = *end++ = build_part(part, avoided);
    if (!value) return value;
    if (!value.known_ground()) is_ground = false;
    if (has_mark_to_lose(value)) marked.push(end - 1);
  }
  if (is_ground) return assemble(Terms(values, end)).as_ground();
  while (avoided && !marked.empty()) {
    Term* value = marked.pop();
    *value = keeping_mark(*value, heap->allocate_young());
  }
  return assemble(Terms(values, end));
}

Term Evaluator::build_list(const Template* part, const Template* tail, Term avoided) {
  return build_from(
      {part, tail + 1}, avoided, [this](Terms items) __attribute__((always_inline)) {
        Term list = items.back();
        for (std::size_t i = items.size() - 1; i-- > 0;) {
          list = pair_in(heap->allocate_young(), items[i], list);
        }
        return list;
      });
}

Term Evaluator::build_compound(const Template& compound, Term avoided) {
  return build_from(compound.parts().subspan(1), avoided, [&](Terms children) {
    return compound.part(0).constant.with_children(children);
  });
}

bool Evaluator::unify_compound(const Template& compound, Term term) {
  const Walked walked = unifier.walk(term);
  if (walked.term.is_variable()) {
    return unifier.bind(walked, build_compound(compound, walked.term), true);
  }
  if (!compound.part(0).constant.same_constructor(walked.term)) return false;
  for (std::size_t i = 1; i < compound.parts().size(); ++i) {
    if (!unify_part<Equality::syntactic>(compound.part(i), walked.term.child(i - 1))) return false;
  }
  return true;
}

// Whether a rule on `==` might apply between a term and a pair whose car is built from `first`.
bool Evaluator::needs_rules(const Template& first, Term walked) const {
  const Extensions& extensions = unifier.extensions;
  return extensions.cover(unifier.substitution, walked) ||
         (extensions.cross_types() && !walked.is_pair()) ||
         (extensions.reach_plain_data() && Prober(*this).would_be_covered(first));
}

bool Evaluator::admits(const Probe& probe) {
  const Walked subject = unifier.walk(registers[probe.subject]);
  if (probe.keeps_walked) registers[probe.subject] = subject.term;
  switch (probe.kind) {
    case Probe::Kind::unifies: return Prober(*this).admits(probe.shape, subject);
    case Probe::Kind::differs: return subject.term != Prober(*this).value_of(probe.shape);
    default:
      if (unifier.extensions.may_convert(unifier.substitution, subject.term)) return true;
      if (!subject.term.is_variable()) return fits(probe.sort, subject.term);
      return sort_of(subject.suspensions) == Sort::any ||
             sort_of(subject.suspensions) == probe.sort;
  }
}

}  // namespace chrkanren
