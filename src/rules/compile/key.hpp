// Index keys: which subterms of a constraint a rule knows when it looks for that constraint.
#pragma once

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

// Equal for identical terms. An unbound variable counts by identity, so variables are keys too;
// a constraint is filed again whenever one of its variables is bound.
inline Hash hash_term(const Substitution& substitution, Hash seed, Term term) {
  term = substitution.walk(term).term;
  // Consecutive integers get consecutive hashes, which pack a trie tightly.
  if (term.is_fixnum()) return mix(seed, 0) + static_cast<Hash>(term.to_fixnum());
  if (term.is_unique() || term.is_variable()) return mix(seed, term.identity());
  return term.is_compound() ? hash_compound(substitution, seed, term)
                            : mix(seed, hash_contents(term));
}

// What a head asks of a constraint besides the values that it knows.
struct Mesh {
  Vec<Path> shapes;                    // each has a given constructor, or is the end of a list
  Vec<std::pair<Path, Path>> repeats;  // each two are the same

  bool empty() const { return shapes.empty() && repeats.empty(); }
  friend bool operator==(const Mesh&, const Mesh&) = default;
};
// Adds the walked term at one of `shapes`.
Hash hash_shape(Hash seed, Term term);

class Key {
 public:
  explicit Key(Vec<Path> paths, Mesh mesh = {})
      : paths_(std::move(paths)), mesh_(std::move(mesh)) {}
  friend bool operator==(const Key&, const Key&) = default;

  // A key's hash is that of the subterms at its paths, each the seed of the next. If it has a
  // mesh, the hash of the shapes is mixed into that.
  static constexpr Hash seed = 0;
  // `unfiled` for an instance that no head with this key can match yet.
  Hash hash(const Substitution& substitution, Terms arguments) const;
  static constexpr Hash unfiled = 0;

 private:
  Hash hash_mesh(const Substitution& substitution, Terms arguments, Hash of_paths) const;

  Vec<Path> paths_;
  Mesh mesh_;
};

}  // namespace chrkanren
