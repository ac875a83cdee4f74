#include "state/term_hash.hpp"

#include "state/extent.hpp"
#include "term/atom_hash.hpp"
#include "term/traversal.hpp"

namespace chrkanren {
namespace {

Word leaf_code(Term leaf) { return leaf.is_variable() ? leaf.variable().stamp() : atom_code(leaf); }

// By plain recursion. The result means nothing if `budget`, which counts children, goes negative.
Hash hash_small(Hash hash, Term term, std::ptrdiff_t& budget) {
  for (; term.is_pair(); term = term.cdr()) {
    if ((budget -= 2) < 0) return hash;
    const Term item = term.car();
    hash = item.is_unique() ? mix(hash, item.identity()) : hash_small(hash + 1, item, budget);
  }
  if (term.is_immediate() || !term.is_compound()) return mix(~hash, leaf_code(term));
  hash = mix(hash, term.constructor());
  budget -= static_cast<std::ptrdiff_t>(term.arity());
  for (std::size_t i = 0; budget >= 0 && i < term.arity(); ++i) {
    hash = hash_small(hash, term.child(i), budget);
  }
  return hash;
}

// A term's hash is made from its children's, so that they can be remembered.
[[gnu::noinline]] Hash hash_large(Term whole) {
  using Memory = Landmarks<Hash>;
  struct Frame {
    Term term;
    std::size_t done;
    Hash hash;
    Memory::Cost cost;
  };
  Memory own;
  Extent* extent = Extent::current();
  Memory& landmarks = extent != nullptr ? extent->hashes() : own;
  landmarks.begin_traversal();
  Visits visits;
  Stack<Frame> path;
  path.push({list(whole), 0, 0, 0});
  for (;;) {
    Frame& frame = path.top();
    if (frame.done < frame.term.arity()) {
      const Term child = frame.term.child(frame.done++);
      if (!child.is_compound()) {
        frame.hash = mix(frame.hash, leaf_code(child));
      } else if (const Hash* known = landmarks.find(child)) {
        frame.hash = mix(frame.hash, *known);
      } else {
        // Landmarks take care of sharing, so this only polls and looks out for a circular term.
        visits.first(child);
        path.push({child, 0, mix(0, child.constructor()), Memory::cost_of(child)});
      }
      continue;
    }
    const Frame finished = path.pop();
    if (path.empty()) return finished.hash;
    path.top().hash = mix(path.top().hash, finished.hash);
    if (finished.cost < Memory::spacing) {
      path.top().cost += finished.cost;
    } else {
      landmarks.insert(finished.term, finished.hash, finished.cost);
      if (extent != nullptr) extent->spend();
    }
  }
}

}  // namespace

Hash hash_resolved(Term whole) {
  std::ptrdiff_t budget = 128;
  const Hash hash = hash_small(0, whole, budget);
  return budget >= 0 ? hash : hash_large(whole);
}

}  // namespace chrkanren
