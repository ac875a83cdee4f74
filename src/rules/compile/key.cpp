#include "rules/compile/key.hpp"

#include "state/term_hash.hpp"

namespace chrkanren {
namespace {

Word code_of(Term leaf) { return leaf.is_variable() ? leaf.identity() : atom_code(leaf); }

}  // namespace

Reached follow(const Substitution& substitution, Terms arguments, const Path& path) {
  Term term = substitution.walk(arguments[path.front()]).term;
  for (const std::uint32_t child : std::span(path).subspan(1)) {
    if (term.is_variable()) return {term, false};
    if (!term.is_compound() || child >= term.arity()) return {{}, false};
    term = substitution.walk(term.child(child)).term;
  }
  return {term, true};
}

// A large term counts in full, unless a variable near its front sets it apart well enough: such a
// term is likely to change, and to be hashed again, many times.
Hash hash_compound(const Substitution& substitution, Hash seed, Term whole) {
  std::size_t budget = 256;
  bool has_variable = false;
  Stack<Term> pending;
  pending.push(whole);
  while (!pending.empty()) {
    const Term term = substitution.walk(pending.pop()).term;
    if (!term.is_compound()) {
      has_variable = has_variable || term.is_variable();
      seed = mix(seed, code_of(term));
      continue;
    }
    seed = mix(seed, term.constructor());
    const std::size_t taken = std::min(term.arity(), budget);
    budget -= taken;
    for (std::size_t i = taken; i-- > 0;) pending.push(term.child(i));
  }
  return budget > 0 || has_variable ? seed : mix(seed, hash_resolved(substitution.resolve(whole)));
}

Key::Key(Vec<Path> paths, Structure structure)
    : paths_(std::move(paths)), structure_(std::move(structure)) {
  const auto is_argument = [](const Path& path) { return path.size() == 1; };
  if (!structure_.empty() || !std::ranges::all_of(paths_, is_argument)) return;
  for (const Path& path : paths_) columns_.push_back(path.front());
}

Hash Key::hash_in_depth(const Substitution& substitution, Terms arguments) const {
  Hash hash = seed;
  for (const Path& path : paths_) {
    const Reached reached = follow(substitution, arguments, path);
    if (!reached.arrived) return unfiled;
    hash = hash_term(substitution, hash, reached.term);
  }
  return structure_.empty() ? hash : hash_structure(substitution, arguments, hash);
}

Hash hash_shape(Hash seed, Term term) {
  return mix(seed, term.is_compound() ? term.constructor() : term.identity());
}

Hash Key::hash_structure(const Substitution& substitution, Terms arguments, Hash of_paths) const {
  for (const auto& [first, second] : structure_.repeats) {
    const Reached a = follow(substitution, arguments, first);
    const Reached b = follow(substitution, arguments, second);
    if (!a.arrived || !b.arrived ||
        hash_term(substitution, seed, a.term) != hash_term(substitution, seed, b.term)) {
      return unfiled;
    }
  }
  Hash of_shapes = seed;
  for (const Path& path : structure_.shapes) {
    const Reached reached = follow(substitution, arguments, path);
    if (!reached.arrived || !(reached.term.is_compound() || reached.term.is_nil())) return unfiled;
    of_shapes = hash_shape(of_shapes, reached.term);
  }
  return mix(of_paths, of_shapes);
}

}  // namespace chrkanren
