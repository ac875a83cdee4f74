// Applying a substitution to a term.
#include "state/survey.hpp"
#include "term/rebuild.hpp"

namespace chrkanren {
namespace {

// Resolves a small term by plain recursion. Gives nothing for a large one.
class Resolver {
 public:
  explicit Resolver(const Substitution& substitution) : substitution_(substitution) {}

  Term resolve(Term term) { return term.known_ground() ? term : resolve_unmarked(term); }

 private:
  Term resolve_unmarked(Term term) {
    if (term.is_variable()) return resolve_variable(term);
    if (!term.is_pair()) return term.is_compound() ? resolve_children(term) : term.as_ground();
    if (--budget_ < 0) return {};
    const Term car = resolve(term.car());
    const Term cdr = car ? resolve(term.cdr()) : car;
    if (!cdr) return {};
    if (car != term.car() || cdr != term.cdr()) return cons(car, cdr);
    return car.known_ground() && cdr.known_ground() ? term.as_ground() : term;
  }

  Term resolve_variable(Term variable) {
    Term value = substitution_.walk(variable).term;
    if (value.known_ground() || value.is_variable()) return value;
    value = resolve_unmarked(value);
    if (value.known_ground()) substitution_.compress(variable.variable(), value);
    return value;
  }

  [[gnu::noinline]] Term resolve_children(Term term) {
    Stack<Term, 64> children;
    bool is_changed = false;
    for (std::size_t i = 0; i < term.arity(); ++i) {
      if (--budget_ < 0) return {};
      children.push(resolve(term.child(i)));
      if (!children.top()) return {};
      is_changed = is_changed || children.top() != term.child(i);
    }
    if (is_changed) return term.with_children(children.items());
    return std::ranges::all_of(children.items(), &Term::known_ground) ? term.as_ground() : term;
  }

  const Substitution& substitution_;
  int budget_ = 128;
};

// Copies along lists by a loop, and into them by recursion. Gives nothing for a term that is deep
// or much shared, or has other compound parts.
class ListCopier {
 public:
  explicit ListCopier(const Substitution& substitution) : substitution_(substitution) {}

  Term copy(Term term, int room) {
    ListBuilder list;
    for (term = walk(term); term.is_pair(); term = walk(term.cdr())) {
      if (room == 0 || !visits_.first(term)) return {};
      const Term item = walk(term.car());
      const Term copied = item.is_pair() ? copy(item, room - 1) : leaf(item);
      if (!copied) return {};
      list.add(copied);
    }
    term = leaf(term);
    return term ? list.end_with(term) : term;
  }

 private:
  Term walk(Term term) const { return substitution_.walk(term).term; }
  static Term leaf(Term term) {
    if (term.is_variable()) return term;
    return term.is_unique() || !term.is_compound() ? term.as_ground() : Term();
  }

  const Substitution& substitution_;
  Visits visits_;
};

}  // namespace

Term Substitution::resolve_unmarked(Term term) const {
  const Term resolved = Resolver(*this).resolve(term);
  return resolved ? resolved : Surveyor::survey(*this, term).resolved;
}

Term Substitution::copy(Term term) const {
  constexpr int deepest = 64;
  if (const Term copied = ListCopier(*this).copy(term, deepest)) return copied;
  return rebuild<Unchanged::copied>(term, [this](Term part) {
    part = walk(part).term;
    return Rebuilt{part, part.is_variable()};
  });
}

}  // namespace chrkanren
