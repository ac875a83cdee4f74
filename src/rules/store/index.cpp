#include "rules/store/index.hpp"

namespace chrkanren {

// Later entries move back, so that no probe is cut short and none grows with use.
void Index::vacate(std::size_t at) {
  const std::size_t mask = capacity() - 1;
  for (std::size_t next = (at + 1) & mask; !table_[next].is_free(); next = (next + 1) & mask) {
    if (((next - home(table_[next].hash)) & mask) < ((next - at) & mask)) continue;
    table_[std::exchange(at, next)] = table_[next];
  }
  table_[at] = {};
  --used_;
}

void Index::rebuild() {
  Index fresh;
  fresh.bits_ = 4;
  while (is_crowded(used_ + change_count_ + 1, std::size_t{1} << fresh.bits_)) ++fresh.bits_;
  fresh.table_ = reinterpret_cast<Entry*>(Heap::allocate(sizeof(Entry) << fresh.bits_));
  fresh.owns_table_ = true;
  const auto enter = [&](const Entry& entry) {
    if (entry.is_free()) return;
    fresh.table_[fresh.position(entry.hash)] = entry;
    ++fresh.used_;
  };
  for (const Entry& entry : std::span(table_, capacity())) {
    if (changes_.find(entry.hash) == nullptr) enter(entry);
  }
  changes_.for_each(enter);
  *this = fresh;
}

}  // namespace chrkanren
