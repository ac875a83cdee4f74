// Unification, and what a binding does to the marks on its variable.
#include "state/unifier.hpp"

namespace chrkanren {

[[gnu::noinline]] bool Unifier::unify_extended(Term a, Term b) {
  bool postponing = false;
  const auto claim = [&](Term left, Term right) {
    // Whatever lies to the right of a postponed pair must wait for it.
    if (!covered(left, right) && !(postponing && left != right)) return false;
    agenda.errands.push_back({Errand::Kind::equate, {left, right}});
    return postponing = true;
  };
  return congruent(substitution, a, b, claim,
                   [this](Walked variable, Term value) { return bind(variable, value); });
}

bool Unifier::unify_outermost(Term a, Term b) {
  a = walk(a).term;
  b = walk(b).term;
  if (extensions.defer(substitution, a, b)) return await_bridge(walk(a), walk(b));
  if (a == b || !a.is_compound() || !a.same_constructor(b)) return unify_syntactically(a, b);
  for (std::size_t i = 0; i < a.arity(); ++i) {
    if (!agenda.errands.empty()) {
      agenda.errands.push_back({Errand::Kind::equate, {a.child(i), b.child(i)}});
    } else if (!unify(a.child(i), b.child(i))) {
      return false;
    }
  }
  return true;
}

bool Unifier::await_bridge(Walked a, Walked b) {
  if (!a.term.is_variable()) std::swap(a, b);
  const Term atom =
      a.term.is_variable() ? only_crossing(extensions.bridges(), substitution, a, b) : Term();
  agenda.errands.push_back({atom ? Errand::Kind::equate : Errand::Kind::put_off, {a.term, b.term}});
  return !atom || bind(a, atom);
}

// Most unifications are settled by one look at each side.
template <Equality Mode>
bool Unifier::unify(Term a, Term b) {
  constexpr bool semantic = Mode == Equality::semantic;
  Walked left = walk(a);
  Walked right = walk(b);
  if (semantic && covered(left.term, right.term)) return unify_extended(left.term, right.term);
  if (left.term == right.term) return true;
  if (put_newest_variable_first(left, right)) return bind(left, right.term);
  if (left.term.is_unique() || right.term.is_unique()) return false;
  return semantic ? unify_extended(left.term, right.term) : unify_compounds(left.term, right.term);
}

template bool Unifier::unify<Equality::syntactic>(Term, Term);
template bool Unifier::unify<Equality::semantic>(Term, Term);

[[gnu::noinline]] bool Unifier::unify_compounds(Term a, Term b) {
  // The atoms and variables at the front of two lists need no stack.
  for (int room = 16; room > 0 && a.is_pair() && b.is_pair(); --room) {
    Walked left = walk(a.car());
    Walked right = walk(b.car());
    if (left.term == right.term) {
    } else if (put_newest_variable_first(left, right)) {
      if (!bind(left, right.term)) return false;
    } else if (left.term.is_unique() || right.term.is_unique()) {
      return false;
    } else {
      break;
    }
    a = walk(a.cdr()).term;
    b = walk(b.cdr()).term;
    if (a == b) return true;
  }
  return congruent(substitution, a, b, claim_nothing,
                   [this](Walked variable, Term value) { return bind(variable, value); });
}

bool Unifier::bind_with_care(Walked variable, Term value) {
  if (!value.is_variable() && !fits(sort_of(variable.marks), value)) return false;
  if (is_frozen(variable.term)) return false;
  substitution.bind(variable.term.variable(), value);
  if (const Variable& bound = variable.term.variable(); bound.is_surveyed()) [[unlikely]] {
    for (const Lookout* each = substitution.lookouts(); each != nullptr; each = each->next) {
      if (each->ages.overlaps(Ages::of(bound))) agenda.woken.push_back({each->watcher, value});
    }
  }
  for (const Mark* mark = variable.marks; mark != nullptr; mark = mark->next) {
    if (!transfer(*mark, value)) return false;
  }
  return true;
}

bool Unifier::transfer(const Mark& mark, Term value) {
  switch (mark.kind) {
    case Mark::Kind::type: return impose(*mark.type, value);
    case Mark::Kind::differs: return disunify(value, mark.term, mark.others);
    case Mark::Kind::mirrored: return transfer_mirrored(value, mark.term);
    case Mark::Kind::absent: return absent(mark.term, value);
    case Mark::Kind::attributed:
      agenda.errands.push_back({Errand::Kind::bequeath, {Term::object(mark.attribution), value}});
      return true;
    default: agenda.woken.push_back({mark.watcher, value}); return true;
  }
}

void Unifier::add_mark(Walked variable, Mark::Kind kind, Term term, Term others) {
  Variable& holder = variable.term.variable();
  const Mark* mark = make<Mark>(kind, variable.marks, term, others);
  substitution.set_marks(holder, mark);
  if (holder.is_surveyed() && mark->may_mention_variables()) [[unlikely]] {
    substitution.note(Journal::Event::Kind::constrained, holder);
  }
  note_constrained(variable.marks);
}

void Unifier::wake_heeders(const Mark* marks) {
  for (const Mark* mark = marks; mark != nullptr; mark = mark->next) {
    if (mark->kind == Mark::Kind::heeded) agenda.woken.push_back({mark->watcher, {}});
  }
}

// A new variable of the type stands for the member, and the rules on `==` do the rest.
bool Unifier::convert(const Type& type, Term term) {
  if (!extensions.any()) return false;
  term = walk(term).term;
  if (!extensions.may_convert(substitution, term)) return false;
  const Term member = capture(substitution.fresh());
  substitution.set_marks(member.variable(), type.sole_mark);
  if (!covered(member, term)) return false;
  agenda.errands.push_back({Errand::Kind::equate, {member, term}});
  return true;
}

// Changes nothing if it fails.
bool Unifier::impose(const Type& type, Term term) {
  const Walked walked = walk(term);
  if (!walked.term.is_variable()) {
    if (type.sort != Sort::user) return fits(type.sort, walked.term);
    const Term value = substitution.resolve(walked.term);
    if (!type.contains(value)) return false;
    if (type.consequence.is_true()) {
      agenda.errands.push_back({Errand::Kind::conclude, {type.consequence, value}});
    }
    return true;
  }
  if (const Sort sort = sort_of(walked.marks); sort != Sort::any) {
    return sort == type.sort && (sort != Sort::user || type_of(walked.marks) == &type);
  }
  const Mark* marks = type.sole_mark;
  if (walked.marks != nullptr) {
    Mark* mark = make<Mark>(Mark::Kind::type, walked.marks);
    mark->summary.sort = type.sort;
    mark->type = &type;
    marks = mark;
  }
  substitution.set_marks(walked.term.variable(), marks);
  note_constrained(walked.marks);
  return true;
}

}  // namespace chrkanren
