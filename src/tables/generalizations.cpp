#include "tables/generalizations.hpp"

#include "state/congruence.hpp"
#include "term/atom_hash.hpp"

namespace chrkanren {
namespace {

constexpr Word any_hole = 0;
constexpr std::size_t longest_path = 1024;

Word letter_of(Term term) {
  if (term.is_variable()) return any_hole;
  return term.is_compound() ? mix(1, term.constructor()) : mix(2, atom_code(term));
}

// The list of what is still to be read, once the first term's own letter has been.
Term after_letter(Term unread) {
  const Term term = unread.car();
  Term rest = unread.cdr();
  for (std::size_t i = term.is_compound() ? term.arity() : 0; i-- > 0;) {
    rest = cons(term.child(i), rest);
  }
  return rest;
}

bool is_instance(Term general, Term special) {
  Table<Word, Term> fillings;
  Stack<TermPair> pending;
  Visits visits;
  for (pending.push({general, special}); !pending.empty();) {
    const auto [pattern, term] = pending.pop();
    if (pattern.is_variable()) {
      Term& filling = fillings[Word{pattern.variable().position()} + 1];
      if (filling && !are_alike(filling, term)) return false;
      filling = term;
    } else if (pattern.known_ground() || !pattern.is_compound()) {
      if (!are_alike(pattern, term)) return false;
    } else if (!pattern.same_constructor(term)) {
      return false;
    } else if (visits.first(pattern, term)) {
      for (std::size_t i = pattern.arity(); i-- > 0;) {
        pending.push({pattern.child(i), term.child(i)});
      }
    }
  }
  return true;
}

}  // namespace

void Generalizations::add(Terms row) {
  const Term whole = list_of(row);
  Node node = Node::root;
  Term unread = whole;
  for (std::size_t i = 0; i < longest_path && unread.is_pair();
       ++i, unread = after_letter(unread)) {
    Node& next = edges_[edge(node, letter_of(unread.car()))];
    if (next == Node::root) {
      next = static_cast<Node>(rows_.size());
      rows_.push_back(Term::nil());
    }
    node = next;
  }
  Term& rows = rows_[static_cast<std::size_t>(node)];
  rows = cons(whole, rows);
}

bool Generalizations::cover(Terms row) const {
  struct Place {
    Node node;
    Term unread;
  };
  const Term whole = list_of(row);
  Stack<Place> pending;
  for (pending.push({Node::root, whole}); !pending.empty();) {
    const auto [node, unread] = pending.pop();
    for (Term rows = rows_[static_cast<std::size_t>(node)]; rows.is_pair(); rows = rows.cdr()) {
      if (is_instance(rows.car(), whole)) return true;
    }
    if (!unread.is_pair()) continue;
    if (const Node* next = edges_.find(edge(node, any_hole))) pending.push({*next, unread.cdr()});
    if (unread.car().is_variable()) continue;
    if (const Node* next = edges_.find(edge(node, letter_of(unread.car())))) {
      pending.push({*next, after_letter(unread)});
    }
  }
  return false;
}

}  // namespace chrkanren
