#include "tables/variants.hpp"

#include "state/congruence.hpp"
#include "term/atom_hash.hpp"

namespace chrkanren {

Hash CopyHasher::hash(Term copy) {
  constexpr std::size_t landmark_spacing = 32;
  struct Frame {
    Term term;
    std::size_t next_child;
    Hash hash;
    std::size_t cost;  // of hashing it again
  };
  Stack<Frame> path;
  Visits visits;
  path.push({Term::nil(), 0, 0, 0});
  const auto deliver = [&](Hash hash, std::size_t cost) {
    path.top().hash = mix(path.top().hash, hash);
    path.top().cost += cost;
  };
  const auto enter = [&](Term part) {
    if (part.is_variable()) return deliver(mix(1, part.variable().position()), 1);
    if (!part.is_compound()) return deliver(mix(0, atom_code(part)), 1);
    if (const Hash* known = landmarks_.find(part)) return deliver(*known, 1);
    // Landmarks take care of sharing, so this only looks out for a circular term.
    visits.first(part);
    path.push({part, 0, part.constructor(), 0});
  };

  enter(copy);
  while (path.size() > 1) {
    Frame& frame = path.top();
    if (frame.next_child < frame.term.arity()) {
      enter(frame.term.child(frame.next_child++));
      continue;
    }
    const Frame done = path.pop();
    const bool is_landmark = done.cost >= landmark_spacing;
    if (is_landmark) landmarks_[done.term] = done.hash;
    deliver(done.hash, is_landmark ? 1 : done.cost);
  }
  return path.top().hash;
}

Hash CopyHasher::hash_row(Terms key) {
  RowHash row;
  for (const Term cell : key) {
    if (!row.add_simple(cell)) row.add(hash(cell));
  }
  return row.value();
}

bool are_alike(Term a, Term b) {
  if (a == b || a.is_unique()) return a == b;
  return congruent(Substitution(), a, b, claim_nothing, [](Walked hole, Term other) {
    return other.is_variable() && other.variable().position() == hole.term.variable().position();
  });
}

Row& Variants::find(Hash hash, Terms key) {
  return index_.place_for(hash, [&](Row row) {
    return std::ranges::equal(key, (*this)[row].first(key_width_), are_alike);
  });
}

Row Variants::add(Terms row) {
  if (size_ % rows_in_a_page == 0) {
    pages_.emplace_back().reserve(width_ * (size_ > 0 ? rows_in_a_page : 1));
  }
  pages_.back().insert(pages_.back().end(), row.begin(), row.end());
  return static_cast<Row>(size_++);
}

}  // namespace chrkanren
