#include "rules/propagate/finder.hpp"

namespace chrkanren {
namespace {

// Null if the head has none, or it has not been needed yet.
const Index* sieve_of(const PerConstraintStore& stored, const Address& address) {
  return address.sieve != no_key && stored.is_large() ? stored.index(address.sieve) : nullptr;
}

}  // namespace

[[gnu::always_inline]] inline Hash Finder::hash_of_known(const Stage& stage) const {
  Hash hash = Key::seed;
  for (const Operand& part : stage.key_parts) {
    hash =
        hash_term(evaluator_.unifier.substitution, hash, part.value(evaluator_.registers.data()));
  }
  return hash;
}

Bucket Finder::look_up(const PerConstraintStore& stored, const Address& address,
                       const Stage& stage) {
  if (const Index* sieve = sieve_of(stored, address)) [[unlikely]] {
    return sieve->find(mix(hash_of_known(stage), stage.shapes));
  }
  if (address.key == no_key) return stored.all();
  const Index* index = stored.index(address.key);
  if (index == nullptr) [[unlikely]] {
    // An unusual index is built once joins have done about as much work as that takes.
    if (tries_ - tries_at_last_index_ < stored.all().alive / 2) return stored.all();
    tries_at_last_index_ = tries_;
    store_.build_index(evaluator_.unifier.substitution, address.store_number, address.key);
    index = store_.per_constraint(address.store_number)->index(address.key);
  }
  return index->find(hash_of_known(stage));
}

// Likewise a sieve, which is dearer to keep up.
void Finder::count_misfits(const Address& address) {
  const PerConstraintStore& stored = *store_.per_constraint(address.store_number);
  if (address.sieve == no_key || !stored.is_large() || sieve_of(stored, address) != nullptr) return;
  misfits_ += many_misfits;
  if (misfits_ < std::size_t{4} * stored.all().alive) return;
  misfits_ = 0;
  store_.build_index(evaluator_.unifier.substitution, address.store_number, address.sieve);
}

void Finder::sweep(const Address& address, Constraint& member, std::size_t length) {
  const bool is_sifted = sieve_of(*store_.per_constraint(address.store_number), address) != nullptr;
  store_.sweep(is_sifted ? address.sieve : address.key, member, length);
}

Cursor Finder::most_selective(const PlannedOccurrence& planned, const Stage& stage, Bucket usual) {
  Cursor best{stage.next.front(), usual.chain};
  std::uint32_t to_beat = usual.alive / 2;
  for (const Stage* other : std::span(stage.next).subspan(1)) {
    const Bucket bucket = look_up(planned, *other);
    // Otherwise the usual head would have all of its candidates for each of these.
    const bool is_harmless = other->narrows || bucket.alive <= 1;
    if (!is_harmless || bucket.alive >= to_beat) continue;
    best = {other, bucket.chain};
    to_beat = bucket.alive;
  }
  return best;
}

}  // namespace chrkanren
