#include "rules/store/queue.hpp"

namespace chrkanren {

Demon* Queue::take() {
  for (Line& line : lines_) {
    if (line.first == nullptr) continue;
    const Place place = *line.first;
    Heap::recycle(std::exchange(line.first, place.next));
    place.demon->queued_in = nullptr;
    return place.demon;
  }
  return nullptr;
}

Queue& Queue::copy_for(Generation generation) const {
  Queue& copy = *make<Queue>(generation);
  copy.held = held;
  copy.running = running;
  copy.is_started_ = is_started_;
  for (const Line& line : lines_) {
    for (const Place* place = line.first; place != nullptr; place = place->next) {
      copy.add(*place->demon);
    }
  }
  return copy;
}

}  // namespace chrkanren
