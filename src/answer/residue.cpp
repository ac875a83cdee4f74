#include "answer/residue.hpp"

#include "rules/compile/key.hpp"

namespace chrkanren {
namespace {

bool is_atomic(const Suspension* suspensions) {
  return sort_of(suspensions) != Sort::any && sort_of(suspensions) != Sort::user;
}

class Collector {
 public:
  Collector(const Unifier& unifier, Terms shown, const Table<Term, bool>& shared)
      : unifier_(unifier),
        substitution_(unifier.substitution),
        extensions_(unifier.extensions),
        shared_(shared) {
    for (const Term variable : shown) shown_[variable] = true;
  }

  void add_suspensions(Term variable) {
    const Suspension* suspensions = unifier_.walk(variable).suspensions;
    Vec<Term> parts;
    for (const Suspension* suspension = suspensions; suspension != nullptr;
         suspension = suspension->next) {
      if (suspension->kind == Suspension::Kind::type) {
        residue_.types.push_back({suspension->type, variable});
      }
      if (suspension->is_disequality()) {
        add_disequality(variable, suspension->term, suspension->others, false);
      }
      if (suspension->kind != Suspension::Kind::absent) continue;
      // An atom has no subterm but itself, so there the disequality says it all.
      add_disequality(variable, suspension->term, Term::nil(), !is_atomic(suspensions));
      if (!is_atomic(suspensions)) parts.push_back(substitution_.resolve(suspension->term));
    }
    add_absences(parts, variable);
  }

  void add_disequality(Term a, Term b, Term others, bool is_implied) {
    Meter::note_turn();
    Difference found = unifier_.difference(a, b, others);
    if (!found.possible || found.pairs.empty()) return;
    for (TermPair& pair : found.pairs) {
      pair = {substitution_.resolve(pair.left), substitution_.resolve(pair.right)};
      if (pair.right.is_variable() && !pair.left.is_variable()) std::swap(pair.left, pair.right);
      if (types_differ(pair)) return;
    }
    const auto has_hidden = [this](TermPair pair) {
      return !is_shown(pair.left) || !is_shown(pair.right);
    };
    if (std::ranges::any_of(found.pairs, has_hidden)) {
      const auto is_extended = [this](TermPair pair) {
        return extensions_.cover_part(substitution_, pair.left) ||
               extensions_.cover_part(substitution_, pair.right);
      };
      if (std::ranges::any_of(found.pairs, is_extended)) residue_.doubtful.push_back(found.pairs);
      return;
    }
    candidates_.push_back({found.pairs, is_implied});
  }

  Residue finish() {
    drop_repeats();
    for (std::size_t i = 0; i < candidates_.size(); ++i) {
      if (!candidates_[i].is_dropped) by_pair_[quietest_key(candidates_[i].pairs)].push_back(i);
    }
    for (Candidate& candidate : candidates_) {
      if (candidate.is_implied || candidate.is_dropped) continue;
      candidate.is_dropped = is_subsumed(candidate);
      if (!candidate.is_dropped) residue_.disequalities.push_back(candidate.pairs);
    }
    return residue_;
  }

 private:
  struct Candidate {
    Disequality pairs;
    bool is_implied;  // by an `absento`: it is not shown, but it subsumes others
    bool is_dropped = false;
  };

  bool is_shown(Term term) const {
    const auto visit = [this](Walked variable) {
      return shown_.find(variable.term) != nullptr || shared_.find(variable.term) != nullptr;
    };
    return substitution_.scan(term, visit) != Substitution::Scan::stopped;
  }

  bool types_differ(TermPair pair) const {
    const Type* type = type_of(unifier_.walk(pair.left).suspensions);
    if (type == nullptr || extensions_.cover(substitution_, pair.left, pair.right) ||
        extensions_.defer(substitution_, pair.left, pair.right)) {
      return false;
    }
    if (!pair.right.is_variable()) return !type->contains(pair.right);
    const Type* other = type_of(unifier_.walk(pair.right).suspensions);
    return other != nullptr && other != type;
  }

  static Word key_of(Term left, Hash right) {
    return mix(left.is_variable() ? left.identity() : 0, right) | 1U;
  }
  // A right side with variables has no fixed hash, since a violation may bind them.
  Word pair_key(TermPair pair) const {
    const bool is_fixed = pair.left.is_variable() && pair.right.known_ground();
    return key_of(pair.left, is_fixed ? hash_term(substitution_, 0, pair.right) : 0);
  }

  // Any one pair can index a disequality, and either side of a pair of variables. So this takes
  // the key that has the fewest so far.
  Word quietest_key(const Disequality& pairs) {
    Meter::note_turn();
    Word best = pair_key(pairs.front());
    const auto consider = [&](Word key) {
      const std::size_t crowd = by_pair_[key].size();
      if (crowd < by_pair_[best].size()) best = key;
    };
    for (const TermPair pair : pairs) {
      consider(pair_key(pair));
      if (pair.right.is_variable()) consider(pair_key({pair.right, pair.left}));
    }
    return best;
  }

  // Keeps the last of each set of identical candidates, which would otherwise all be compared.
  void drop_repeats() {
    if (candidates_.size() < 2) return;
    const auto same = [this](TermPair a, TermPair b) {
      return identical(substitution_, a.left, b.left) && identical(substitution_, a.right, b.right);
    };
    Table<Word, Vec<const Candidate*>> by_hash;
    for (std::size_t i = candidates_.size(); i-- > 0;) {
      Meter::note_turn();
      Candidate& candidate = candidates_[i];
      Hash hash = 0;
      for (const auto [left, right] : candidate.pairs) {
        hash = hash_term(substitution_, hash_term(substitution_, hash, left), right);
      }
      Vec<const Candidate*>& alike = by_hash[hash | 1U];
      candidate.is_dropped = std::ranges::any_of(alike, [&](const Candidate* other) {
        return other->is_implied == candidate.is_implied &&
               std::ranges::equal(other->pairs, candidate.pairs, same);
      });
      if (!candidate.is_dropped) alike.push_back(&candidate);
    }
  }

  // One disequality implies another if the other's violation would violate it too.
  bool is_subsumed(const Candidate& candidate) const {
    Substitution violated = substitution_.scratch();
    const auto join = [&](Walked variable, Term value) {
      return bind_plainly(violated, variable.term, value);
    };
    // Terms that the rules on `==` make equal need not have equal parts.
    const auto claim = [&](Term a, Term b) {
      return !a.is_variable() && !b.is_variable() && extensions_.cover(violated, a, b);
    };
    for (const auto [left, right] : candidate.pairs) congruent(violated, left, right, claim, join);

    const auto subsumes = [&](std::size_t index) {
      Meter::note_turn();
      const Candidate& other = candidates_[index];
      return &other != &candidate && !other.is_dropped &&
             std::ranges::all_of(other.pairs, [&](TermPair pair) {
               return identical(violated, pair.left, pair.right) || is_listed(candidate, pair);
             });
    };
    const auto subsumed_under = [&](Word key) {
      const Vec<std::size_t>* indexes = by_pair_.find(key);
      return indexes != nullptr && std::ranges::any_of(*indexes, subsumes);
    };
    const auto subsumed_through = [&](Term side) {
      return subsumed_under(key_of(side, 0)) ||
             subsumed_under(key_of(side, hash_term(violated, 0, side)));
    };
    const bool result = std::ranges::any_of(candidate.pairs, [&](TermPair pair) {
      return subsumed_through(pair.left) || subsumed_through(pair.right);
    });
    violated.release();
    return result;
  }

  // Terms that only the rules on `==` could equate are still recognised when repeated.
  bool is_listed(const Candidate& candidate, TermPair pair) const {
    const auto same = [this](Term a, Term b) { return identical(substitution_, a, b); };
    return std::ranges::any_of(candidate.pairs, [&](TermPair own) {
      return (same(own.left, pair.left) && same(own.right, pair.right)) ||
             (same(own.left, pair.right) && same(own.right, pair.left));
    });
  }

  // A part is redundant if it contains another, or the variable itself.
  void add_absences(const Vec<Term>& parts, Term variable) {
    Table<Word, Vec<Term>> by_hash;
    const auto alike = [&](Term term) -> Vec<Term>& {
      return by_hash[hash_term(substitution_, 0, term) | 1U];
    };
    const auto is_part = [&](Term term) {
      return std::ranges::any_of(alike(term),
                                 [&](Term part) { return identical(substitution_, part, term); });
    };
    Vec<Term> distinct;
    for (const Term part : parts) {
      Meter::note_turn();
      if (!is_shown(part) || is_part(part)) continue;
      alike(part).push_back(part);
      distinct.push_back(part);
    }
    for (const Term part : distinct) {
      const auto is_harmless = [&](Walked inside) {
        return inside.term == part || (inside.term != variable && !is_part(inside.term));
      };
      const auto is_opaque = [this](Term whole) {
        return extensions_.dissect(substitution_, whole);
      };
      if (for_each_subterm(substitution_, part, is_harmless, is_opaque)) {
        residue_.absences.push_back({part, variable});
      }
    }
  }

  const Unifier& unifier_;
  const Substitution& substitution_;
  const Extensions& extensions_;
  const Table<Term, bool>& shared_;
  Table<Term, bool> shown_;
  Vec<Candidate> candidates_;
  Table<Word, Vec<std::size_t>> by_pair_;
  Residue residue_;
};

}  // namespace

Residue residue_of(const Unifier& unifier, Terms shown, std::span<const TermPair> stored,
                   const Table<Term, bool>& shared) {
  const auto has_suspensions = [&](Term variable) {
    return unifier.walk(variable).suspensions != nullptr;
  };
  if (stored.empty() && std::ranges::none_of(shown, has_suspensions)) return {};
  Collector collector(unifier, shown, shared);
  for (const Term variable : shown) collector.add_suspensions(variable);
  for (const auto [a, b] : stored) collector.add_disequality(a, b, Term::nil(), false);
  return collector.finish();
}

}  // namespace chrkanren
