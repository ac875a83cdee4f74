// Which terms the user's rules on `==` and `absento` might apply to. All others are native.
#pragma once

#include "state/bridge.hpp"

namespace chrkanren {

class Extensions {
 public:
  // A head cannot match unless one of the two terms fits its more specific side.
  void add(const Trigger& trigger, bool other_side_is_open);
  void add_bridge(const Bridge& bridge);
  // The whole of an `absento` head.
  void add_container(const Trigger& trigger);
  void expose_every_disequality() { exposure_ = Exposure::all; }

  bool any() const { return shapes_ != 0; }
  // Whether a rule might match a fresh variable against a term.
  bool reach_variables() const { return open_; }
  // Whether a rule might match on a pair or an atom.
  bool reach_plain_data() const { return (shapes_ & (bit(Shape::pair) | bit(Shape::atom))) != 0; }
  bool cross_types() const { return !bridges_.empty(); }
  std::span<const Bridge> bridges() const { return bridges_; }
  Exposure exposure() const { return exposure_; }

  // The terms are walked.
  [[gnu::always_inline]] bool cover(const Substitution& substitution, Term term) const {
    if (!reach_plain_data()) {
      return (term.is_vector() || term.is_struct()) && search(substitution, term);
    }
    if (term.is_pair()) return cover_pair_with(substitution.walk(term.car()).term);
    return may_have(term) && search(substitution, term);
  }
  [[gnu::always_inline]] bool cover(const Substitution& substitution, Term a, Term b) const {
    return any() && (cover(substitution, a) || cover(substitution, b)) &&
           (open_ || (!a.is_variable() && !b.is_variable()));
  }
  // Whether some subterm is covered.
  bool cover_part(const Substitution& substitution, Term whole) const;
  // Whether a pair whose walked car is `first` would be covered. Nothing stands for any compound.
  [[gnu::always_inline]] bool cover_pair_with(Term first) const {
    return every_pair_ || (first && may_have(first) && search_pairs(first));
  }

  // Whether an equation that no rule takes now must wait, rather than fail on its structure.
  [[gnu::always_inline]] bool defer(const Substitution& substitution, Term a, Term b) const {
    return cross_types() &&
           awaits_bridge(bridges_, substitution, substitution.walk(a), substitution.walk(b));
  }
  // Whether a rule might make a walked term equal to one of another type.
  bool may_convert(const Substitution& substitution, Term term) const {
    return cross_types() || (open_ && (reach_plain_data() || cover(substitution, term)));
  }
  // Whether a rule on `absento` might say what the parts of a walked non-variable are.
  [[gnu::always_inline]] bool dissect(const Substitution& substitution, Term term) const {
    return !containers_.empty() && (has_plain_container_ || term.is_vector() || term.is_struct()) &&
           search_containers(substitution, term);
  }

 private:
  static constexpr unsigned bit(Shape shape) { return 1U << static_cast<unsigned>(shape); }
  // A quick filter: false for most terms that are neither a trigger nor the car of one.
  [[gnu::always_inline]] bool may_have(Term term) const {
    if (term.is_unique()) return (unique_atoms_ & bit(term)) != 0;
    return !term.is_pair() && (every_term_ || !term.is_variable());
  }
  static Word bit(Term atom) { return Word{1} << (hash_of(atom) % 64); }
  bool search_pairs(Term first) const;
  bool search(const Substitution& substitution, Term term) const;
  bool search_containers(const Substitution& substitution, Term term) const;

  unsigned shapes_ = 0;
  Word unique_atoms_ = 0;
  bool every_pair_ = false;
  bool every_term_ = false;
  bool open_ = false;
  bool has_plain_container_ = false;
  Exposure exposure_ = Exposure::none;
  std::span<const Trigger> triggers_;
  std::span<const Bridge> bridges_;
  std::span<const Trigger> containers_;
};

}  // namespace chrkanren
