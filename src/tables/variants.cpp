#include "tables/variants.hpp"

#include "state/congruence.hpp"

namespace chrkanren {
namespace {

bool is_same_hole(Term hole, Term other) {
  return other.is_variable() && other.variable().position() == hole.variable().position();
}

// By plain recursion. False says nothing: the terms may be too large, or have other parts.
bool are_alike_lists(Term a, Term b, int& budget) {
  for (; a != b; a = a.cdr(), b = b.cdr()) {
    if (!a.is_pair()) return a.is_variable() && is_same_hole(a, b);
    if (!b.is_pair() || --budget < 0) return false;
    if (a.car() != b.car() && !are_alike_lists(a.car(), b.car(), budget)) return false;
  }
  return true;
}

[[gnu::noinline]] bool are_congruent_copies(Term a, Term b) {
  return congruent(Substitution(), a, b, claim_nothing,
                   [](Walked hole, Term other) { return is_same_hole(hole.term, other); });
}

}  // namespace

bool have_same_parts(Term a, Term b) {
  int budget = 64;
  return !a.is_unique() && (are_alike_lists(a, b, budget) || are_congruent_copies(a, b));
}

Row Variants::add(Hash hash, Terms cells) {
  if (size_ % rows_in_a_page == 0) {
    pages_.emplace_back().reserve(width_ * (size_ > 0 ? rows_in_a_page : 1));
  }
  for (const Term cell : cells) pages_.back().push_back(cell);
  if (size_ == 0) {
    first_hash_ = hash;
  } else {
    index_.place_for(hash, [](Row) { return false; }) = Row{size_};
  }
  return Row{size_++};
}

}  // namespace chrkanren
