// A persistent index of one kind of constraint, by a key and then by the number at one path.
#pragma once

#include <limits>
#include <tuple>

#include "rules/store/per_constraint_store.hpp"
#include "rules/store/treap.hpp"

namespace chrkanren {

// The nearest double to a finite real number, or nothing.
std::optional<double> approximation_of(Term walked);

struct Interval {
  double low = std::numeric_limits<double>::lowest();
  double high = std::numeric_limits<double>::max();

  bool contains(double number) const { return low <= number && number <= high; }
};

// It is brought up to date on demand, so storing and removing pay nothing for it. A constraint that
// has no number at the path is a candidate for every interval.
class OrderedIndex {
 public:
  // `key` may be null.
  OrderedIndex(StoreNumber store_number, const Key* key, const Path& path)
      : store_number_(store_number), key_(key), path_(&path) {}

  StoreNumber store_number() const { return store_number_; }
  bool serves_like(const OrderedIndex& other) const {
    return store_number_ == other.store_number_ && *path_ == *other.path_ &&
           (key_ == nullptr || other.key_ == nullptr ? key_ == other.key_ : *key_ == *other.key_);
  }

  // How many constraints `update` has to read, counted no further than `most`.
  std::size_t lag(const PerConstraintStore& stored, std::size_t most) const;
  void update(const Substitution& substitution, const PerConstraintStore& stored,
              const Statuses& statuses, Generation now);

  // These three count or give dead constraints too.
  std::size_t size() const { return entries_.size(); }
  std::size_t count(Hash key, Interval interval) const;
  struct Entry {
    Hash key;
    double number;
    Constraint* constraint;

    Hash hash() const { return constraint->serial(); }
    bool operator<(const Entry& other) const {
      return std::tuple(key, number, hash()) < std::tuple(other.key, other.number, other.hash());
    }
  };
  Vec<Entry> find(Hash key, Interval interval) const;
  void drop(const Entry& dead, Generation now) { entries_.erase(dead, now); }

  bool is_within(const Substitution& substitution, const Constraint& constraint,
                 Interval interval) const {
    return interval.contains(number_of(substitution, constraint));
  }

 private:
  static constexpr double no_number = -std::numeric_limits<double>::infinity();

  double number_of(const Substitution& substitution, const Constraint& constraint) const;
  std::pair<std::size_t, std::size_t> positions(Hash key, Interval interval) const;

  StoreNumber store_number_;
  const Key* key_;
  const Path* path_;
  Treap<Entry> entries_;
  Serial next_serial_ = 0;
};

}  // namespace chrkanren
