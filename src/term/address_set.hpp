// A set of heap objects that keeps none of them alive.
#pragma once

#include <bitset>

#include "term/table.hpp"

namespace chrkanren {

// One bit for each address. A collection lets addresses be used again, so it empties the set.
class AddressSet {
 public:
  // Until the next call, only objects that exist now and stay reachable may be named.
  void refresh() {
    const std::size_t now = Heap::collections();
    if (std::exchange(collections_, now) != now) pages_ = {};
  }

  bool contains(Term object) const {
    Page* const* page = pages_.find(page_of(object));
    return page != nullptr && (**page)[bit_of(object)];
  }
  // Returns whether it is new.
  bool insert(Term object) {
    if (pages_.find(page_of(object)) == nullptr) pages_[page_of(object)] = make<Page>();
    auto bit = (**pages_.find(page_of(object)))[bit_of(object)];
    const bool is_new = !bit;
    bit = true;
    return is_new;
  }

 private:
  static constexpr std::size_t smallest_object = 16;
  static constexpr std::size_t page_bits = 2048;
  using Page = std::bitset<page_bits>;

  static Word page_of(Term object) { return object.identity() / smallest_object / page_bits + 1; }
  static std::size_t bit_of(Term object) { return object.identity() / smallest_object % page_bits; }

  Table<Word, Page*> pages_;
  std::size_t collections_ = 0;
};

}  // namespace chrkanren
