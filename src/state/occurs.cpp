#include "state/occurs.hpp"

#include "state/survey.hpp"

namespace chrkanren {
namespace {

// Searches a small term by plain recursion. A young variable whose value proves to have no unbound
// variable gets a ground copy of it, so that no later search goes there.
class OccursCheck {
 public:
  OccursCheck(const Substitution& substitution, Term sought)
      : substitution_(substitution), sought_(sought) {}

  Term run(Term value) {
    const Term ground = search<Copying::no>(value);
    if (budget_ >= 0) return ground ? ground : value;
    return is_found_ ? Term() : Surveyor::survey(substitution_, value, sought_).resolved;
  }

 private:
  enum class Copying : bool { no, yes };

  // Gives the term resolved, if that is ground and `Mode` allows the copying that it takes.
  template <Copying Mode>
  [[gnu::always_inline]] Term search(Term term) {
    if (term.known_ground()) return term;
    if (!term.is_variable()) return search_value<Mode>(term);
    const Term value = substitution_.walk(term).term;
    if (value.known_ground()) return value;
    if (value.is_variable()) {
      if (value == sought_) give_up_having_found();
      return {};
    }
    return substitution_.is_young(term.variable()) ? settle(term.variable(), value)
                                                   : search_value<Mode>(value);
  }

  Term settle(Variable& variable, Term value) {
    const int budget = budget_;
    const Term ground = search_value<Copying::yes>(value);
    if (!ground) return {};
    substitution_.compress(variable, ground);
    // That work is never done again.
    budget_ = budget;
    return ground;
  }

  template <Copying Mode>
  Term search_value(Term term) {
    if (--budget_ < 0) return {};
    if (!term.is_pair()) return term.is_compound() ? search_children<Mode>(term) : term.as_ground();
    const Term car = search<Mode>(term.car());
    const Term cdr = search<Mode>(term.cdr());
    if (!car || !cdr) return {};
    if (car == term.car() && cdr == term.cdr()) return term.as_ground();
    return Mode == Copying::yes ? cons_in(Heap::current().allocate_young(), car, cdr) : Term();
  }

  template <Copying Mode>
  [[gnu::noinline]] Term search_children(Term term) {
    Stack<Term, 8> children;
    bool is_changed = false;
    for (std::size_t i = 0; i < term.arity(); ++i) {
      if (--budget_ < 0) return {};
      if (const Term child = search<Mode>(term.child(i))) {
        children.push(child);
        is_changed = is_changed || child != term.child(i);
      }
    }
    if (children.size() < term.arity()) return {};
    if (!is_changed) return term.as_ground();
    return Mode == Copying::yes ? term.with_children(children.items()) : Term();
  }

  void give_up_having_found() {
    is_found_ = true;
    budget_ = -1;
  }

  const Substitution& substitution_;
  Term sought_;
  int budget_ = 512;
  bool is_found_ = false;
};

}  // namespace

Term occurs_check(const Substitution& substitution, Term variable, Term value) {
  return OccursCheck(substitution, variable).run(value);
}

Term noting_groundness(Term term, std::size_t budget) {
  std::size_t visits = 0;
  const Substitution::Scan outcome = Substitution().scan(
      term, [](Walked) { return false; }, [&](Term) { return ++visits > budget; });
  return outcome == Substitution::Scan::ground && visits <= budget ? term.as_ground() : term;
}

}  // namespace chrkanren
