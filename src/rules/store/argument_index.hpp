// A persistent index for finding the stored constraints that may unify with a pattern.
#pragma once

#include "rules/store/store.hpp"
#include "state/unifier.hpp"

namespace chrkanren {

// Which parts of a constraint's arguments a pattern knows.
struct Instantiation {
  const Operator* constraint;
  Vec<Path> paths;

  static Instantiation of(const Unifier& unifier, const Operator& constraint, Terms pattern);
  friend bool operator==(const Instantiation&, const Instantiation&) = default;
};

// For one instantiation. A stored constraint may itself know only some of those parts, and is filed
// by them, so a look-up tries each set of parts that has occurred. The index is brought up to date
// on demand, and a constraint that has become better known is filed again when a look-up meets it.
class ArgumentIndex {
 public:
  ArgumentIndex(const Instantiation& instantiation, Generation now)
      : instantiation_(&instantiation), generation_(now) {}
  // A copy that the generation `now` may change.
  ArgumentIndex(const ArgumentIndex& shared, Generation now);

  const Instantiation& instantiation() const { return *instantiation_; }
  Generation generation() const { return generation_; }

  // About how much `update` has to read, and how much it would if the index were empty.
  std::size_t lag(const Store& store) const { return store.next_serial() - next_serial_; }
  std::size_t size() const { return read_; }
  void update(const Unifier& unifier, const Store& store);
  void clear() { *this = ArgumentIndex(*instantiation_, generation_); }

  struct Found {
    Vec<Constraint*> candidates;  // in no particular order, and repeated if hashes collide
    std::size_t outdated = 0;     // how many entries it has had to drop or move
  };
  // The index must be up to date, and the pattern of its instantiation.
  Found find(const Unifier& unifier, const Store& store, Terms pattern);

 private:
  using Parts = std::uint32_t;  // a set of the instantiation's paths
  struct Place {
    Parts known;
    Hash hash;
  };

  // Takes only the `wanted` parts. Gives nothing if no pattern of this instantiation can unify.
  std::optional<Place> place_of(const Unifier& unifier, Terms arguments, Parts wanted) const;
  void file(const Unifier& unifier, const Store& store, Constraint& constraint);

  const Instantiation* instantiation_;
  Generation generation_;
  Index buckets_;
  Vec<Parts> in_use_;
  Serial next_serial_ = 0;
  std::size_t read_ = 0;
  std::size_t read_at_first_ = 0;
};

}  // namespace chrkanren
