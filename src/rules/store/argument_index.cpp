#include "rules/store/argument_index.hpp"

#include "base/check.hpp"

namespace chrkanren {
namespace {

constexpr std::size_t most_paths = 32;
// Below this depth, or in a wider term, a part counts as a whole. That keeps the modes few.
constexpr std::size_t deepest_part = 4;
constexpr std::size_t widest_term = 8;

// Whether a walked term equals only what is identical to it.
bool is_known(const Unifier& unifier, Term term) {
  const Substitution& substitution = unifier.substitution;
  return substitution.scan(term, [](Walked) { return false; }) != Substitution::Scan::stopped &&
         !(unifier.extensions.any() && unifier.extensions.cover_part(substitution, term));
}

bool is_opaque(const Unifier& unifier, Term walked) {
  return walked.is_variable() ||
         (unifier.extensions.any() && unifier.extensions.cover(unifier.substitution, walked));
}

void add_known_paths(const Unifier& unifier, Term term, Path& path, Vec<Path>& paths) {
  term = unifier.walk(term).term;
  if (paths.size() == most_paths || is_opaque(unifier, term)) return;
  if (term.is_compound() && path.size() < deepest_part && term.arity() <= widest_term) {
    for (std::uint32_t i = 0; i < term.arity(); ++i) {
      path.push_back(i);
      add_known_paths(unifier, term.child(i), path, paths);
      path.pop_back();
    }
  } else if (is_known(unifier, term)) {
    paths.push_back(path);
  }
}

}  // namespace

Instantiation Instantiation::of(const Unifier& unifier, const Operator& constraint, Terms pattern) {
  Instantiation instantiation{&constraint, {}};
  if (unifier.extensions.cross_types()) return instantiation;
  for (std::uint32_t i = 0; i < pattern.size(); ++i) {
    Path path{i};
    add_known_paths(unifier, pattern[i], path, instantiation.paths);
  }
  return instantiation;
}

ArgumentIndex::ArgumentIndex(const ArgumentIndex& shared, Generation now) : ArgumentIndex(shared) {
  generation_ = now;
  buckets_.share();
}

std::optional<ArgumentIndex::Place> ArgumentIndex::place_of(const Unifier& unifier, Terms arguments,
                                                            Parts wanted) const {
  Place place{0, Key::seed};
  for (std::size_t i = 0; i < instantiation_->paths.size(); ++i) {
    if ((wanted >> i & 1U) == 0) continue;
    const Path& path = instantiation_->paths[i];
    Term term = unifier.walk(arguments[path.front()]).term;
    for (const std::uint32_t child : std::span(path).subspan(1)) {
      if (is_opaque(unifier, term)) break;
      if (!term.is_compound() || child >= term.arity()) return std::nullopt;
      term = unifier.walk(term.child(child)).term;
    }
    if (!is_known(unifier, term)) continue;
    place = {place.known | Parts{1} << i, hash_term(unifier.substitution, place.hash, term)};
  }
  place.hash = mix(mix(place.hash, 0), place.known);
  return place;
}

void ArgumentIndex::file(const Unifier& unifier, const Store& store, Constraint& constraint) {
  const std::optional<Place> place = place_of(unifier, constraint.arguments(), ~Parts{0});
  if (!place) return;
  if (std::ranges::find(in_use_, place->known) == in_use_.end()) in_use_.push_back(place->known);
  buckets_.update(place->hash, generation_, [&](Bucket& bucket) {
    Chain& chain = bucket.chain;
    while (!chain.empty() && store.current(chain.first()) == nullptr) chain = chain.rest();
    chain = Chain(constraint, chain);
  });
}

void ArgumentIndex::update(const Unifier& unifier, const Store& store) {
  // Starting again each time that it has doubled keeps it in proportion to the store.
  if (read_ > 2 * read_at_first_ + 256) clear();
  const bool is_first = next_serial_ == 0;
  for (Constraint* constraint : store.constraints(Store::Selection::all, next_serial_)) {
    ++read_;
    if (constraint->plan().constraint == instantiation_->constraint) {
      file(unifier, store, *constraint);
    }
  }
  next_serial_ = store.next_serial();
  if (is_first) read_at_first_ = read_;
}

ArgumentIndex::Found ArgumentIndex::find(const Unifier& unifier, const Store& store,
                                         Terms pattern) {
  Found found;
  Vec<Constraint*> better_known;
  for (const Parts known : in_use_) {
    const std::optional<Place> place = place_of(unifier, pattern, known);
    CHRKANREN_ASSERT(place && place->known == known);
    const bool is_complete = std::cmp_equal(std::popcount(known), instantiation_->paths.size());
    const std::size_t outdated_before = found.outdated;
    const std::size_t first = found.candidates.size();
    for (Chain rest = buckets_.find(place->hash).chain; !rest.empty(); rest = rest.rest()) {
      Constraint* member = store.current(rest.first());
      const std::optional<Place> now = member == nullptr || is_complete
                                           ? place
                                           : place_of(unifier, member->arguments(), ~Parts{0});
      if (member != nullptr && now && now->known == known) {
        found.candidates.push_back(member);
        continue;
      }
      ++found.outdated;
      if (member != nullptr) better_known.push_back(member);
    }
    if (found.outdated == outdated_before) continue;
    Chain kept;
    for (Constraint* each : std::span(found.candidates).subspan(first)) kept = Chain(*each, kept);
    buckets_.update(place->hash, generation_, [&](Bucket& bucket) { bucket.chain = kept; });
  }
  for (Constraint* member : better_known) {
    file(unifier, store, *member);
    found.candidates.push_back(member);
  }
  return found;
}

}  // namespace chrkanren
