// Unifying a term with a template, which is built only where it meets a variable.
#include "goal/evaluator.hpp"

namespace chrkanren {
namespace {

using Kind = Template::Kind;

bool may_be_pair(Sort sort) { return sort == Sort::any || sort == Sort::user; }

}  // namespace

// Whether a rule on `==` might apply between a pair pattern and a term.
[[gnu::always_inline]] inline bool Evaluator::is_extended(const Template& pattern,
                                                          Term walked) const {
  const Extensions& extensions = unifier.extensions;
  return extensions.cover(unifier.substitution, walked) ||
         (extensions.reach_plain_data() && would_be_covered(pattern));
}

bool Evaluator::would_be_covered(const Template& pair) const {
  const Extensions& extensions = unifier.extensions;
  const Template& first = *pair.car;
  if (first.kind == Kind::constant) return extensions.cover_pair_with(first.constant);
  if (first.kind == Kind::slot) {
    return extensions.cover_pair_with(unifier.walk(registers[first.index]).term);
  }
  return (first.kind != Kind::first && first.kind != Kind::pair) || extensions.cover_pair_with({});
}

// A first occurrence just takes the term, unless a rule could tell that from binding a variable.
template <Equality Mode>
[[gnu::always_inline]] inline bool Evaluator::take(const Template& pattern, Term term) {
  if (pattern.kind != Kind::first) return false;
  if (Mode == Equality::semantic && unifier.extensions.reach_variables()) {
    term = unifier.walk(term).term;
    if (unifier.extensions.cover(unifier.substitution, term)) return false;
  }
  registers[pattern.index] = term;
  return true;
}

template <Equality Mode>
bool Evaluator::unify(const Template& whole, Term term) {
  const Template* pattern = &whole;
  while (pattern->kind == Kind::pair) {
    const Walked walked = unifier.walk(term);
    term = walked.term;
    if (Mode == Equality::semantic && is_extended(*pattern, term)) break;
    if (Mode == Equality::semantic && unifier.extensions.cross_types() && !term.is_pair()) break;
    if (!term.is_pair()) {
      if (!term.is_variable() || !may_be_pair(sort_of(walked.marks))) return false;
      return unifier.bind(walked, build_pair(*pattern), pattern->is_novel);
    }
    if (!take<Mode>(*pattern->car, term.car()) && !unify<Mode>(*pattern->car, term.car())) {
      return false;
    }
    pattern = pattern->cdr;
    term = term.cdr();
  }
  return take<Mode>(*pattern, term) || unifier.unify<Mode>(build(*pattern), term);
}

template bool Evaluator::unify<Equality::syntactic>(const Template&, Term);
template bool Evaluator::unify<Equality::semantic>(const Template&, Term);

bool Evaluator::admits(const Probe& probe) {
  const Walked subject = unifier.walk(registers[probe.subject]);
  if (probe.keeps_walked) registers[probe.subject] = subject.term;
  switch (probe.kind) {
    case Probe::Kind::unifies: return admits(*probe.shape, subject);
    case Probe::Kind::differs: return subject.term != unifier.walk(build(*probe.shape)).term;
    default:
      if (unifier.extensions.may_convert(unifier.substitution, subject.term)) return true;
      if (!subject.term.is_variable()) return fits(probe.sort, subject.term);
      return sort_of(subject.marks) == Sort::any || sort_of(subject.marks) == probe.sort;
  }
}

// A probe looks ahead, so a variable here may have a value by the time that its goal runs.
[[gnu::noinline]] bool Evaluator::could_be_extended(const Template& shape, Term walked) const {
  const Extensions& extensions = unifier.extensions;
  const auto could_start = [&](Term first) {
    first = unifier.walk(first).term;
    return first.is_variable() || extensions.cover_pair_with(first);
  };
  const auto could_be_covered = [&](Term term) {
    return term.is_pair() ? could_start(term.car())
                          : term.is_variable() || extensions.cover(unifier.substitution, term);
  };
  if (could_be_covered(walked)) return true;
  if (shape.kind == Kind::constant) return could_be_covered(shape.constant);
  if (shape.kind == Kind::slot) return could_be_covered(unifier.walk(registers[shape.index]).term);
  if (shape.car == nullptr) return true;
  return shape.car->kind == Kind::slot ? could_start(registers[shape.car->index])
                                       : would_be_covered(shape);
}

// Only pairs and unique atoms are compared, and only where no rule on `==` might apply.
bool Evaluator::admits(const Template& shape, Walked subject) const {
  const Term term = subject.term;
  if (unifier.extensions.reach_plain_data() && could_be_extended(shape, term)) [[unlikely]] {
    return true;
  }
  if (shape.kind == Kind::pair) {
    if (!term.is_pair()) {
      return term.is_variable() ? may_be_pair(sort_of(subject.marks)) : !term.is_unique();
    }
    return (!is_testable(shape.car) || admits(*shape.car, unifier.walk(term.car()))) &&
           (!is_testable(shape.cdr) || admits(*shape.cdr, unifier.walk(term.cdr())));
  }
  const Term other =
      shape.kind == Kind::constant ? shape.constant : unifier.walk(registers[shape.index]).term;
  if (term == other || !(other.is_unique() || other.is_pair())) return true;
  if (term.is_variable()) return fits(sort_of(subject.marks), other);
  return term.is_pair() ? other.is_pair() : !term.is_unique();
}

}  // namespace chrkanren
