#include "term/nursery.hpp"

#include <algorithm>

namespace chrkanren {

void Nursery::open() {
  Heap& heap = *Heap::current_;
  if (heap.nursery_ == nullptr) heap.nursery_ = make<Nursery>();
  Nursery& nursery = *heap.nursery_;
  if (nursery.queries_ < earned_after) {
    ++nursery.queries_;
    return;
  }
  // Not in `close`, which may run because memory has run out.
  while (nursery.cells_.size() < size) {
    nursery.cells_.push_back(new (Heap::allocate(Heap::granule)) Heap::Cell{nursery.first()});
  }
  nursery.displaced_ = std::exchange(heap.young_, nursery.first());
  heap.has_open_nursery_ = true;
}

void Nursery::close(Cells used, Terms kept) {
  Heap& heap = *Heap::current_;
  Nursery* nursery = heap.nursery_;
  if (!std::exchange(heap.has_open_nursery_, false)) return;
  Vec<Heap::Cell*>& cells = nursery->cells_;
  const Heap::Cell* first_unused =
      std::exchange(heap.young_, std::exchange(nursery->displaced_, nullptr));
  const auto first_used = std::find(cells.rbegin(), cells.rend(), first_unused).base();
  if (used == Cells::perhaps_in_use) {
    nursery->queries_ = 0;
    std::fill(first_used, cells.end(), nullptr);
    cells.erase(first_used, cells.end());
    return;
  }
  const auto unused = first_used - cells.begin();
  for (const Term variable : kept) {
    const auto end = cells.rend() - unused;
    const auto place = std::find(cells.rbegin(), end, std::bit_cast<Heap::Cell*>(variable));
    if (place != end) cells.erase(place.base() - 1);
  }
  Heap::Cell* next = unused > 0 ? cells[unused - 1] : nullptr;
  for (Heap::Cell* cell : std::span(cells).subspan(unused)) {
    new (cell) std::array<Heap::Cell*, 2>{std::exchange(next, cell), nullptr};
  }
}

}  // namespace chrkanren
