// Applying a substitution to a term.
#include "state/survey.hpp"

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
    Stack<Term, 8> children;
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

}  // namespace

Term Substitution::resolve_unmarked(Term term) const {
  const Term resolved = Resolver(*this).resolve(term);
  return resolved ? resolved : Surveyor::survey(*this, term).resolved;
}

Term Substitution::copy(Term term) const {
  struct Frame {
    Term term;
    std::size_t first_result;
  };
  Stack<Frame> path;
  Stack<Term> results;
  Visits visits;
  Table<Term, Term> finished;

  const auto enter = [&](Term part) {
    part = walk(part).term;
    if (part.is_variable()) return results.push(part);
    if (!part.is_compound()) return results.push(part.as_ground());
    if (!visits.first(part)) return results.push(finished[part]);
    path.push({part, results.size()});
  };

  enter(term);
  while (!path.empty()) {
    const Frame frame = path.top();
    const Terms children = results.items().subspan(frame.first_result);
    if (children.size() < (frame.term.is_pair() ? 2 : frame.term.arity())) {
      enter(frame.term.child(children.size()));
      continue;
    }
    const Term result = frame.term.with_children(children);
    if (visits.is_remembering()) finished[frame.term] = result;
    path.pop();
    results.truncate(frame.first_result);
    results.push(result);
  }
  return results.pop();
}

}  // namespace chrkanren
