#include "tables/discrimination_tree.hpp"

#include "state/extent.hpp"
#include "term/atom_hash.hpp"
#include "term/traversal.hpp"

namespace chrkanren {
namespace {

constexpr Word any_hole = 0;
constexpr std::size_t longest_path = 1024;

Word letter_of(Term term) {
  if (term.is_variable()) return any_hole;
  return term.is_compound() ? mix(1, term.constructor()) : mix(2, atom_code(term));
}

std::size_t arity_of(Term term) { return term.is_compound() ? term.arity() : 0; }

// The list of what is still to be read, once the first term's own letter has been.
Term after_letter(Term unread) {
  Term rest = unread.cdr();
  for (std::size_t i = arity_of(unread.car()); i-- > 0;) rest = cons(unread.car().child(i), rest);
  return rest;
}

}  // namespace

void DiscriminationTree::add(Terms cells, Row row) {
  Node* node = root_;
  Term unread = list_of(cells);
  for (std::size_t i = 0; i < longest_path && unread.is_pair(); ++i) {
    Node*& next = edges_[edge(node, letter_of(unread.car()))];
    if (next == nullptr) {
      node->first_child = next = make<Node>(arity_of(unread.car()), node->first_child);
    }
    node = next;
    unread = after_letter(unread);
  }
  node->rows.push_back(row);
}

Vec<Row> DiscriminationTree::candidates(Terms cells, Sought sought) const {
  struct Place {
    const Node* node;
    Term unread;
    std::size_t skipped;  // how many terms of the path a hole in `cells` has yet to stand for
  };
  Vec<Row> found;
  Stack<Place> pending;
  const auto follow = [&](const Node* node, Word letter, auto rest) {
    if (Node* const* next = edges_.find(edge(node, letter))) pending.push({*next, rest(), 0});
  };
  Steps visited = 0;
  for (pending.push({root_, list_of(cells), 0}); !pending.empty(); ++visited) {
    const Place at = pending.pop();
    found.insert(found.end(), at.node->rows.begin(), at.node->rows.end());
    if (at.skipped > 0) {
      for (const Node* next = at.node->first_child; next != nullptr; next = next->sibling) {
        pending.push({next, at.unread, at.skipped - 1 + next->arity});
      }
    } else if (!at.unread.is_pair()) {
    } else if (at.unread.car().is_variable() && sought == Sought::unifiable) {
      if (at.node->first_child != nullptr) pending.push({at.node, at.unread.cdr(), 1});
    } else {
      follow(at.node, any_hole, [&] { return at.unread.cdr(); });
      if (at.unread.car().is_variable()) continue;
      follow(at.node, letter_of(at.unread.car()), [&] { return after_letter(at.unread); });
    }
  }
  constexpr Steps nodes_in_a_step = 16;
  Extent::current()->spend((visited + std::ssize(found)) / nodes_in_a_step);
  return found;
}

}  // namespace chrkanren
