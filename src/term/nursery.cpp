#include "term/nursery.hpp"

#include <cstring>

namespace chrkanren {

void Nursery::open() {
  Heap& heap = *Heap::current_;
  if (heap.nursery_ == nullptr) heap.nursery_ = make<Nursery>();
  Nursery& nursery = *heap.nursery_;
  if (nursery.queries_ < earned_after) {
    ++nursery.queries_;
    return;
  }
  if (nursery.cells_.empty()) {
    nursery.cells_.resize(size);
    nursery.used_ = size;
  }
  nursery.link_used();
  heap.young_ = nursery.cells_.front();
  nursery.is_open_ = true;
}

void Nursery::close(Cells used) {
  Heap& heap = *Heap::current_;
  Nursery* nursery = heap.nursery_;
  if (nursery == nullptr || !std::exchange(nursery->is_open_, false)) return;
  if (used == Cells::perhaps_in_use) nursery->queries_ = 0;
  const Heap::Cell* first_unused = std::exchange(heap.young_, nullptr);
  for (Heap::Cell*& cell : nursery->cells_) {
    if (cell == first_unused) break;
    ++nursery->used_;
    if (used == Cells::garbage) {
      std::memset(cell->bytes(), 0, Heap::granule);
    } else {
      cell = nullptr;
    }
  }
}

// Not in `close`, which must not allocate: it may run because memory has run out.
void Nursery::link_used() {
  for (; used_ > 0; --used_) {
    Heap::Cell*& cell = cells_[used_ - 1];
    if (cell == nullptr) cell = reinterpret_cast<Heap::Cell*>(Heap::allocate(Heap::granule));
    cell->next = used_ < size ? cells_[used_] : nullptr;
  }
}

}  // namespace chrkanren
