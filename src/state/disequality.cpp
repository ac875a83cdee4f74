// `=/=`. A disequality fails only when all its pairs are equal, so it watches just the first.
#include "state/unifier.hpp"

namespace chrkanren {
namespace {

bool sorts_clash(Walked variable, Walked other) {
  const Sort sort = sort_of(variable.suspensions);
  if (sort == Sort::any) return false;
  if (!other.term.is_variable()) return !fits(sort, other.term);
  return sort_of(other.suspensions) != Sort::any && sort_of(other.suspensions) != sort;
}

Term as_alist(std::span<const TermPair> pairs, Term alist) {
  for (std::size_t i = pairs.size(); i-- > 0;) {
    alist = cons(cons(capture(pairs[i].left), capture(pairs[i].right)), alist);
  }
  return alist;
}

Vec<TermPair> followed_by(Vec<TermPair> pairs, Term others) {
  for (; others.is_pair(); others = others.cdr()) {
    pairs.push_back({others.car().car(), others.car().cdr()});
  }
  return pairs;
}

bool is_exposed(Exposure exposure, Term others) {
  return exposure >= (others.is_nil() ? Exposure::all : Exposure::compound);
}

}  // namespace

TermPair as_one_pair(std::span<const TermPair> pairs) {
  if (pairs.size() == 1) return {capture(pairs[0].left), capture(pairs[0].right)};
  TermPair sides{Term::nil(), Term::nil()};
  for (std::size_t i = pairs.size(); i-- > 0;) {
    sides = {cons(capture(pairs[i].left), sides.left), cons(capture(pairs[i].right), sides.right)};
  }
  return sides;
}

bool Unifier::disunify(Term a, Term b, Term others) {
  Walked left = walk(a);
  Walked right = walk(b);
  if (left.term == right.term) {
    if (others.is_nil()) return false;
  } else if (!covered(left.term, right.term)) {
    if (!left.term.is_variable()) std::swap(left, right);
    if (left.term.is_variable()) {
      if (others.is_nil()) return hang_difference(left, right, others);
    } else if (!left.term.is_compound() || !right.term.is_compound()) {
      if (!equal_atoms(left.term, right.term)) return true;
    }
  }

  // Each binding looks at only the next few pairs, or a long disequality would take quadratic time.
  constexpr std::size_t enough_pairs = 8;
  const Difference found = difference(a, b, others, enough_pairs);
  if (!found.possible) return true;
  if (found.pairs.empty()) return false;
  if (found.extended) {
    return postpone_difference(Errand::Kind::decide, followed_by(found.pairs, found.unexamined));
  }
  const TermPair first = found.pairs.front();
  return hang_difference(walk(first.left), walk(first.right),
                         as_alist(std::span(found.pairs).subspan(1), found.unexamined));
}

Difference Unifier::difference(Term a, Term b, Term others, std::size_t enough) const {
  Difference found{{}, {}, true, false};
  Substitution trial = substitution.scratch();
  const auto claim = [&](Term left, Term right) {
    if (left == right) return false;
    if (!extensions.cover(trial, left, right) && !extensions.defer(trial, left, right)) {
      return false;
    }
    if (identical(trial, left, right)) return true;
    found.pairs.push_back({left, right});
    return found.extended = true;
  };
  const auto join = [&](Walked variable, Term value) {
    found.pairs.push_back({variable.term, value});
    return bind_plainly(trial, variable.term, value);
  };
  found.possible = congruent(trial, a, b, claim, join);
  for (; found.possible && others.is_pair() && found.pairs.size() < enough; others = others.cdr()) {
    found.possible = congruent(trial, others.car().car(), others.car().cdr(), claim, join);
  }
  found.unexamined = others;
  trial.release();
  return found;
}

bool Unifier::hang_difference(Walked variable, Walked other, Term others) {
  if (sorts_clash(variable, other)) return true;
  if (others.is_nil()) note_difference(variable, other.term);
  const Exposure exposure = std::max(
      {extensions.exposure(), exposure_of(variable.suspensions), exposure_of(other.suspensions)});
  if (is_exposed(exposure, others)) [[unlikely]] {
    return postpone_difference(Errand::Kind::expose,
                               followed_by({{variable.term, other.term}}, others));
  }
  const bool two_variables = other.term.is_variable();
  const auto kind =
      two_variables && others.is_nil() ? Suspension::Kind::mirrored : Suspension::Kind::differs;
  add_suspension(variable, kind, other.term, others);
  if (two_variables) add_suspension(other, kind, variable.term, others);
  return true;
}

// While the partner is unbound, its own suspension sees the new value and needs no change.
bool Unifier::transfer_mirrored(Term value, Term partner) {
  const Walked other = walk(partner);
  if (!other.term.is_variable() || covered(value, other.term)) return disunify(value, other.term);
  if (other.term == value) return false;
  note_constrained(other.suspensions);
  note_difference(other, value);
  if (!value.is_variable()) return true;
  const Walked variable = walk(value);
  if (exposure_of(variable.suspensions) == Exposure::all) return disunify(value, other.term);
  add_suspension(variable, Suspension::Kind::mirrored, other.term);
  return true;
}

bool Unifier::postpone_difference(Errand::Kind kind, std::span<const TermPair> pairs) {
  agenda.errands.push_back({kind, as_one_pair(pairs)});
  return true;
}

void Unifier::expose(Term variable, Exposure exposure) {
  const auto drop = [this](Term holder, auto unwanted) {
    substitution.set_suspensions(holder.variable(), without(walk(holder).suspensions, unwanted));
  };
  drop(variable, [&](const Suspension& suspension) {
    if (!suspension.is_disequality() || !is_exposed(exposure, suspension.others)) return false;
    const Term other = walk(suspension.term).term;
    if (other.is_variable() && other != variable) {
      drop(other, [&](const Suspension& copy) {
        return copy.is_disequality() && copy.others == suspension.others &&
               walk(copy.term).term == variable;
      });
    }
    return postpone_difference(Errand::Kind::expose,
                               followed_by({{variable, other}}, suspension.others));
  });
}

}  // namespace chrkanren
