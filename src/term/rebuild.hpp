// Copying a term of any depth, with some of its parts replaced.
#pragma once

#include "term/traversal.hpp"

namespace chrkanren {

// What stands for a part. If it is not final and is compound, its own parts are rebuilt.
struct Rebuilt {
  Term term;
  bool is_final;
};

enum class Unchanged : std::uint8_t { copied, shared };

// `replace` sees the parts outside in, from left to right.
template <Unchanged Parts, class Replace>
Term rebuild(Term whole, Replace replace) {
  struct Frame {
    Term term;
    std::size_t first_result;
  };
  Stack<Frame> path;
  Stack<Term> results;
  Visits visits;
  Table<Term, Term> finished;

  const auto enter = [&](Term original) {
    const auto [part, is_final] = replace(original);
    if (is_final) return results.push(part);
    if (!part.is_compound()) return results.push(part.as_ground());
    if (!visits.first(part)) return results.push(finished[part]);
    path.push({part, results.size()});
  };

  enter(whole);
  while (!path.empty()) {
    const Frame frame = path.top();
    const Terms children = results.items().subspan(frame.first_result);
    if (children.size() < (frame.term.is_pair() ? 2 : frame.term.arity())) {
      enter(frame.term.child(children.size()));
      continue;
    }
    bool is_same = Parts == Unchanged::shared;
    for (std::size_t i = 0; is_same && i < children.size(); ++i) {
      is_same = children[i] == frame.term.child(i) && children[i].known_ground();
    }
    const Term result = is_same ? frame.term.as_ground() : frame.term.with_children(children);
    if (visits.is_remembering()) finished[frame.term] = result;
    path.pop();
    results.truncate(frame.first_result);
    results.push(result);
  }
  return results.pop();
}

}  // namespace chrkanren
