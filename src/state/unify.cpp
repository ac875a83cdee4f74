// Unification, and what a binding does to the suspensions on its variable.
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
  if (!value.is_variable() && !fits(sort_of(variable.suspensions), value)) return false;
  if (is_frozen(variable.term)) return false;
  substitution.bind(variable.term.variable(), value);
  if (const Variable& bound = variable.term.variable(); bound.is_surveyed()) [[unlikely]] {
    for (const Lookout* each = substitution.lookouts(); each != nullptr; each = each->next) {
      if (each->ages.overlaps(Ages::of(bound))) agenda.woken.push_back({each->watcher, value});
    }
  }
  for (const Suspension* suspension = variable.suspensions; suspension != nullptr;
       suspension = suspension->next) {
    if (!transfer(*suspension, value)) return false;
  }
  return true;
}

bool Unifier::transfer(const Suspension& suspension, Term value) {
  switch (suspension.kind) {
    case Suspension::Kind::type: return impose(*suspension.type, value);
    case Suspension::Kind::differs: return disunify(value, suspension.term, suspension.others);
    case Suspension::Kind::mirrored: return transfer_mirrored(value, suspension.term);
    case Suspension::Kind::absent: return absent(suspension.term, value);
    case Suspension::Kind::attributed:
      agenda.errands.push_back(
          {Errand::Kind::bequeath, {Term::object(suspension.attribution), value}});
      return true;
    default: agenda.woken.push_back({suspension.watcher, value}); return true;
  }
}

void Unifier::add_suspension(Walked variable, Suspension::Kind kind, Term term, Term others) {
  Variable& holder = variable.term.variable();
  const Suspension* suspension = make<Suspension>(kind, variable.suspensions, term, others);
  substitution.set_suspensions(holder, suspension);
  if (holder.is_surveyed() && suspension->may_mention_variables()) [[unlikely]] {
    substitution.note(Journal::Event::Kind::constrained, holder);
  }
  note_constrained(variable.suspensions);
}

void Unifier::wake_heeders(const Suspension* suspensions) {
  for (const Suspension* suspension = suspensions; suspension != nullptr;
       suspension = suspension->next) {
    if (suspension->kind == Suspension::Kind::heeded) {
      agenda.woken.push_back({suspension->watcher, {}});
    }
  }
}

// A new variable of the type stands for the member, and the rules on `==` do the rest.
bool Unifier::convert(const Type& type, Term term) {
  if (!extensions.any()) return false;
  term = walk(term).term;
  if (!extensions.may_convert(substitution, term)) return false;
  const Term member = capture(substitution.fresh());
  substitution.set_suspensions(member.variable(), type.sole_suspension);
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
  if (const Sort sort = sort_of(walked.suspensions); sort != Sort::any) {
    return sort == type.sort && (sort != Sort::user || type_of(walked.suspensions) == &type);
  }
  const Suspension* suspensions = type.sole_suspension;
  if (walked.suspensions != nullptr) {
    Suspension* suspension = make<Suspension>(Suspension::Kind::type, walked.suspensions);
    suspension->summary.sort = type.sort;
    suspension->type = &type;
    suspensions = suspension;
  }
  substitution.set_suspensions(walked.term.variable(), suspensions);
  note_constrained(walked.suspensions);
  return true;
}

}  // namespace chrkanren
