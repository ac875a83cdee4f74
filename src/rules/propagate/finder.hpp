// Where to look for the next partner of a match.
#pragma once

#include "rules/compile/program.hpp"
#include "rules/propagate/range_finder.hpp"

namespace chrkanren {

// A head, and the constraints that are still to be tried for it.
struct Cursor {
  const Stage* stage;
  Chain candidates;

  // The constraint that fills the head, once a match has been found.
  Constraint& witness() const { return candidates.first(); }
};

// Follows the usual order of a join, unless that leads to many candidates and another head has far
// fewer. Only counts decide, so a program takes the same course on every run.
class Finder {
 public:
  Finder(Store& store, Evaluator& evaluator, const Program& program)
      : store_(store),
        evaluator_(evaluator),
        may_reorder_(program.is_optimized()),
        may_narrow_(program.uses(Technique::ordered_indexes)),
        ranges_(store, evaluator) {}

  [[gnu::always_inline]] Cursor next_after(const PlannedOccurrence& planned, const Stage& stage) {
    const Stage& usual = *stage.next.front();
    const Bucket bucket = look_up(planned, usual);
    if (bucket.alive > many && (stage.next.size() > 1 || usual.range != nullptr) && may_reorder_)
        [[unlikely]] {
      return most_selective(planned, stage, bucket);
    }
    return {&usual, bucket.chain};
  }

  // The same for the common case, with no call: an index by key that is at hand, and a key of atoms
  // and variables. Otherwise null.
  [[gnu::always_inline]] const Bucket* usual_at_hand(const PerConstraintStore& stored,
                                                     const Address& address, const Stage& usual,
                                                     const Term* registers) const {
    if (!stored.is_large() || address.key == no_key ||
        (address.structure_key != no_key && stored.index(address.structure_key) != nullptr)) {
      return nullptr;
    }
    Hash hash = Key::seed;
    for (const Operand& each : usual.key_parts) {
      const Term part = follow_in_place(each.value(registers));
      if (!(part.is_variable() ? evaluator_.unifier.substitution.is_as_it_seems(part)
                               : part.is_unique())) {
        return nullptr;
      }
      hash = hash_identity(hash, part);
    }
    const Index* index = stored.index(address.key);
    const Bucket* bucket = index != nullptr ? index->find_at_hand(hash) : nullptr;
    return bucket != nullptr && bucket->alive <= many ? bucket : nullptr;
  }

  const Store& store() const { return store_; }

  // Counts a candidate. If this returns false, the caller must `poll_if_due`.
  [[gnu::always_inline]] bool count_try() { return static_cast<std::uint8_t>(++tries_) != 0; }
  void poll_if_due() const {
    if (tries_ % Meter::poll_interval == 0) Meter::poll(Meter::poll_interval);
  }
  Steps tries() const { return tries_; }
  // To be called each time that `many_misfits` candidates of one scan have not fitted its head.
  static constexpr std::size_t many_misfits = 16;
  void count_misfits(const Address& address);
  // Drops the dead among the first `length` candidates, which include `member`.
  void sweep(const Address& address, Constraint& member, std::size_t length);

 private:
  static constexpr std::uint32_t many = 16;
  static constexpr std::uint32_t worth_ordering = 256;

  [[gnu::always_inline]] Bucket look_up(const PlannedOccurrence& planned, const Stage& stage) {
    const Address& address = planned.addresses[stage.number];
    const PerConstraintStore* stored = store_.per_constraint(address.store_number);
    if (stored == nullptr) return {};
    return stored->is_large() && address.may_be_indexed() ? look_up(*stored, address, stage)
                                                          : stored->all();
  }
  Bucket look_up(const PerConstraintStore& stored, const Address& address, const Stage& stage);
  const Index* build_unusual_index(const Address& address);
  Hash hash_of_known(const Stage& stage) const;
  Cursor most_selective(const PlannedOccurrence& planned, const Stage& stage, Bucket usual);

  Store& store_;
  Evaluator& evaluator_;
  bool may_reorder_;
  bool may_narrow_;
  RangeFinder ranges_;
  Steps tries_ = 0;
  Steps tries_at_last_index_ = 0;
  std::size_t misfits_ = 0;  // since the last index by structure was built
};

}  // namespace chrkanren
