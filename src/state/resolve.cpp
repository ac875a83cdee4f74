// Applying a substitution to a term. The occurs check is the same traversal, with fewer copies.
#include "state/occurs.hpp"
#include "state/survey.hpp"
#include "term/rebuild.hpp"

namespace chrkanren {
namespace {

// Which resolved terms are worth making.
enum class Copies : std::uint8_t { none, ground, all };

// Resolves a small term by plain recursion, and leaves a large one to the surveyor. A young
// variable whose value proves ground gets a marked copy of it, so no later traversal goes there.
class Resolver {
 public:
  // Gives nothing if the unbound variable `unwanted` occurs. Otherwise gives the term, resolved as
  // far as `Made` allows, and marked if that shows it to be ground.
  template <Copies Made>
  static Term run(const Substitution& substitution, Term term, Term unwanted) {
    // A large term that is resolved will be resolved again, so it should get landmarks sooner.
    Resolver resolver(substitution, unwanted, Made == Copies::all ? 128 : 512);
    const Term resolved = resolver.visit<Made>(term);
    if (resolver.budget_ >= 0) return resolved ? resolved : term;
    return resolver.is_found_ ? Term() : Surveyor::survey(substitution, term, unwanted).resolved;
  }

 private:
  Resolver(const Substitution& substitution, Term unwanted, int budget)
      : substitution_(substitution), unwanted_(unwanted), budget_(budget) {}

  // Gives nothing if the budget has run out, or the result is not one to be made.
  template <Copies Made>
  [[gnu::always_inline]] Term visit(Term term) {
    if (term.known_ground()) return term;
    if (!term.is_variable()) return visit_value<Made>(term);
    const Term value = substitution_.walk(term).term;
    if (value.known_ground()) return value;
    if (!value.is_variable()) {
      return substitution_.is_young(term.variable())
                 ? compress<std::max(Made, Copies::ground)>(term.variable(), value)
                 : visit_value<Made>(value);
    }
    if (Made != Copies::all && value == unwanted_) {
      is_found_ = true;
      budget_ = -1;
    }
    return Made == Copies::all ? value : Term();
  }

  template <Copies Made>
  Term compress(Variable& variable, Term value) {
    const int budget = budget_;
    const Term resolved = visit_value<Made>(value);
    if (resolved.known_ground()) {
      substitution_.compress(variable, resolved);
      // That work is never done again.
      budget_ = budget;
    }
    return resolved;
  }

  template <Copies Made>
  Term visit_value(Term term) {
    if (!term.is_pair()) return term.is_compound() ? visit_children<Made>(term) : term.as_ground();
    if (--budget_ < 0) return {};
    const Term car = visit<Made>(term.car());
    const Term cdr = visit<Made>(term.cdr());
    if (!car || !cdr) return {};
    if (car != term.car() || cdr != term.cdr()) {
      return Made == Copies::none ? Term() : cons(car, cdr);
    }
    const bool is_ground = Made != Copies::all || (car.known_ground() && cdr.known_ground());
    return is_ground ? term.as_ground() : term;
  }

  template <Copies Made>
  [[gnu::noinline]] Term visit_children(Term term) {
    Stack<Term, 16> children;
    bool is_changed = false;
    for (std::size_t i = 0; i < term.arity(); ++i) {
      if (--budget_ < 0) return {};
      if (const Term child = visit<Made>(term.child(i))) {
        children.push(child);
        is_changed = is_changed || child != term.child(i);
      }
    }
    if (children.size() < term.arity()) return {};
    if (is_changed) return Made == Copies::none ? Term() : term.with_children(children.items());
    return std::ranges::all_of(children.items(), &Term::known_ground) ? term.as_ground() : term;
  }

  const Substitution& substitution_;
  Term unwanted_;
  int budget_;  // in compound parts
  bool is_found_ = false;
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
  return Resolver::run<Copies::all>(*this, term, {});
}

Term occurs_check(const Substitution& substitution, Term variable, Term value) {
  return Resolver::run<Copies::none>(substitution, value, variable);
}

Term noting_groundness(Term term, std::size_t budget) {
  std::size_t visits = 0;
  const Substitution::Scan outcome = Substitution().scan(
      term, [](Walked) { return false; }, [&](Term) { return ++visits > budget; });
  return outcome == Substitution::Scan::ground && visits <= budget ? term.as_ground() : term;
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
