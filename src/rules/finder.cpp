#include "rules/finder.hpp"

namespace chrkanren {
namespace {

// Null if the head has none, or it has not been needed yet.
const Index* sieve_of(const Shelf& shelf, const Address& address) {
  return address.sieve != no_key && shelf.is_large() ? shelf.index(address.sieve) : nullptr;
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

Bucket Finder::look_up(const Shelf& shelf, const Address& address, const Stage& stage) {
  if (const Index* sieve = sieve_of(shelf, address)) [[unlikely]] {
    return sieve->find(mix(hash_of_known(stage), stage.shapes));
  }
  if (address.key == no_key) return shelf.all();
  const Index* index = shelf.index(address.key);
  if (index == nullptr) [[unlikely]] {
    // An unusual index is built once joins have done about as much work as that takes.
    if (tries_ - tries_at_last_index_ < shelf.all().alive / 2) return shelf.all();
    tries_at_last_index_ = tries_;
    store_.build_index(evaluator_.unifier.substitution, address.shelf, address.key);
    index = store_.shelf(address.shelf)->index(address.key);
  }
  return index->find(hash_of_known(stage));
}

// Likewise a sieve, which is dearer to keep up.
void Finder::count_misfits(const Address& address) {
  const Shelf& shelf = *store_.shelf(address.shelf);
  if (address.sieve == no_key || !shelf.is_large() || sieve_of(shelf, address) != nullptr) return;
  misfits_ += many_misfits;
  if (misfits_ < std::size_t{4} * shelf.all().alive) return;
  misfits_ = 0;
  store_.build_index(evaluator_.unifier.substitution, address.shelf, address.sieve);
}

void Finder::sweep(const Address& address, Constraint& member, std::size_t length) {
  const bool is_sifted = sieve_of(*store_.shelf(address.shelf), address) != nullptr;
  store_.sweep(is_sifted ? address.sieve : address.key, member, length);
}

Cursor Finder::most_selective(const Attempt& attempt, const Stage& stage, Bucket usual) {
  Cursor best{stage.next.front(), usual.chain};
  std::uint32_t to_beat = usual.alive / 2;
  for (const Stage* other : std::span(stage.next).subspan(1)) {
    const Bucket bucket = look_up(attempt, *other);
    // Otherwise the usual head would have all of its candidates for each of these.
    const bool is_harmless = other->narrows || bucket.alive <= 1;
    if (!is_harmless || bucket.alive >= to_beat) continue;
    best = {other, bucket.chain};
    to_beat = bucket.alive;
  }
  return best;
}

}  // namespace chrkanren
