// Index keys: which subterms of a constraint a rule knows when it looks for that constraint.
#pragma once

#include <bit>

#include "state/substitution.hpp"
#include "term/atom_hash.hpp"

namespace chrkanren {

// An argument's position, then a child's position at each level below it.
using Path = Vec<std::uint32_t>;

// The walked subterm at `path`; or the variable that is in the way; or nothing.
struct Reached {
  Term term;
  bool arrived;
};
Reached follow(const Substitution& substitution, Terms arguments, const Path& path);

Hash hash_compound(const Substitution& substitution, Hash seed, Term whole);

// For a term that equals only itself. Consecutive integers get consecutive hashes, which pack a
// trie tightly.
inline Hash hash_identity(Hash seed, Term term) {
  return seed * 0xa0761d6478bd642fU + std::rotr(term.identity(), 2);
}

// Equal for identical terms. An unbound variable counts by identity, so variables are keys too;
// a constraint is filed again whenever one of its variables is bound.
[[gnu::always_inline]] inline Hash hash_term(const Substitution& substitution, Hash seed,
                                             Term term) {
  if (term.is_immediate()) return hash_identity(seed, term);
  term = substitution.walk(term).term;
  if (term.is_variable() || term.is_unique()) return hash_identity(seed, term);
  return term.is_compound() ? hash_compound(substitution, seed, term)
                            : mix(seed, hash_contents(term));
}

// What a head asks of a constraint besides the values that it knows.
struct Structure {
  Vec<Path> shapes;                    // each has a given constructor, or is the end of a list
  Vec<std::pair<Path, Path>> repeats;  // each two are the same

  bool empty() const { return shapes.empty() && repeats.empty(); }
  friend bool operator==(const Structure&, const Structure&) = default;
};
// Adds the walked term at one of `shapes`.
Hash hash_shape(Hash seed, Term term);

// A key's place among those of its plan.
using KeyNumber = std::uint32_t;
inline constexpr KeyNumber no_key = ~KeyNumber{0};

class Key {
 public:
  explicit Key(Vec<Path> paths, Structure structure = {});
  friend bool operator==(const Key&, const Key&) = default;

  // A key's hash is that of the subterms at its paths, each the seed of the next. If it has a
  // structure, the hash of the shapes is mixed into that.
  static constexpr Hash seed = 1;
  // `unfiled` for an instance that no head with this key can match yet.
  [[gnu::always_inline]] Hash hash(const Substitution& substitution, Terms arguments) const {
    if (columns_.empty()) return hash_in_depth(substitution, arguments);
    Hash hash = seed;
    for (const std::uint32_t column : columns_) {
      hash = hash_term(substitution, hash, arguments[column]);
    }
    return hash;
  }
  // The same, for arguments that equal only themselves.
  [[gnu::always_inline]] Hash hash_atomic(Terms arguments) const {
    if (columns_.empty()) return hash_in_depth(Substitution(), arguments);
    Hash hash = seed;
    for (const std::uint32_t column : columns_) hash = hash_identity(hash, arguments[column]);
    return hash;
  }
  static constexpr Hash unfiled = 0;

 private:
  Hash hash_in_depth(const Substitution& substitution, Terms arguments) const;
  Hash hash_structure(const Substitution& substitution, Terms arguments, Hash of_paths) const;

  Vec<Path> paths_;
  Structure structure_;
  Vec<std::uint32_t> columns_;  // the positions of the arguments, if the key is only whole ones
};

}  // namespace chrkanren
