#include "rules/key.hpp"

namespace chrkanren {

Reached follow(const Substitution& substitution, Terms arguments, const Path& path) {
  Term term = substitution.walk(arguments[path.front()]).term;
  for (const std::uint32_t child : std::span(path).subspan(1)) {
    if (term.is_variable()) return {term, false};
    if (!term.is_compound() || child >= term.arity()) return {{}, false};
    term = substitution.walk(term.child(child)).term;
  }
  return {term, true};
}

Hash hash_compound(const Substitution& substitution, Hash seed, Term term) {
  // A prefix is enough to tell most keys apart, and bounds the cost of a huge or circular one.
  std::size_t budget = 256;
  Stack<Term> pending;
  pending.push(term);
  while (!pending.empty()) {
    term = substitution.walk(pending.pop()).term;
    if (!term.is_compound()) {
      seed = mix(seed, term.is_variable() ? term.identity() : atom_code(term));
      continue;
    }
    seed = mix(seed, term.constructor());
    const std::size_t taken = std::min(term.arity(), budget);
    budget -= taken;
    for (std::size_t i = taken; i-- > 0;) pending.push(term.child(i));
  }
  return seed;
}

Hash Key::hash(const Substitution& substitution, Terms arguments) const {
  Hash hash = seed;
  for (const Path& path : paths_) {
    const Reached reached = path.size() == 1 ? Reached{arguments[path.front()], true}
                                             : follow(substitution, arguments, path);
    if (!reached.arrived) return unfiled;
    hash = hash_term(substitution, hash, reached.term);
  }
  return hash;
}

}  // namespace chrkanren
