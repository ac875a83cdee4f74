#include "rules/finder.hpp"

namespace chrkanren {

Bucket Finder::look_up(const Shelf& shelf, Address address, const Stage& stage) {
  const Substitution& substitution = evaluator_.unifier.substitution;
  const Index* index = shelf.index(address.key);
  if (index == nullptr) [[unlikely]] {
    // An unusual index is built once joins have done about as much work as that takes.
    if (tries_ - tries_at_last_index_ < shelf.all().alive / 2) return shelf.all();
    tries_at_last_index_ = tries_;
    store_.build_index(substitution, address.shelf, address.key);
    index = store_.shelf(address.shelf)->index(address.key);
  }
  Hash hash = Key::seed;
  for (const Operand& part : stage.key_parts) {
    hash = hash_term(substitution, hash, part.value(evaluator_.registers.data()));
  }
  return index->find(hash);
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
