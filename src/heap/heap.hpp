// Allocation. Everything the engine makes lives in Guile's collected heap, so a frame that
// Scheme leaves by longjmp has nothing to free. Only base pointers, or base pointers plus one,
// keep an object alive from the heap, so whatever points into an object must also point at it.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <new>
#include <span>
#include <utility>
#include <vector>

#include "base/check.hpp"

namespace chrkanren {

using Word = std::uintptr_t;
static_assert(sizeof(Word) == 8, "variables and tries pack their fields into 64-bit words");

// Free lists by size, one set for each thread.
class Heap {
 public:
  static Heap& current() { return *current_; }

  // Zeroed memory.
  [[gnu::always_inline]] static std::byte* allocate(std::size_t bytes) {
    const std::size_t size = granules(bytes);
    if (size < size_classes) {
      if (Cell* cell = take(current_->fresh_[size])) [[likely]] {
        cell->next = nullptr;
        return cell->bytes();
      }
    }
    return refill(size);
  }

  // Two words with any contents, for a pair or a variable.
  [[gnu::always_inline]] std::byte* allocate_young() {
    if (fresh_[1] == nullptr) [[unlikely]] {
      return refill(1);
    }
    return take(fresh_[1])->bytes();
  }
  // Takes none unless that many are at hand.
  template <std::size_t Count>
  [[gnu::always_inline]] bool take_young(std::array<std::byte*, Count>& cells) {
    Cell* rest = fresh_[1];
    for (std::byte*& cell : cells) {
      if (rest == nullptr) [[unlikely]] {
        return false;
      }
      cell = take(rest)->bytes();
    }
    fresh_[1] = rest;
    return true;
  }
  // Memory that the collector does not scan, with any contents.
  static std::byte* allocate_pointerless(std::size_t bytes);
  // For such memory, when the caller holds the only reference to it.
  static void free(std::byte* memory);

  // Memory with stale contents, preferably just recycled and so still in the cache.
  [[gnu::always_inline]] static std::byte* reuse(std::size_t bytes, Heap& heap = current()) {
    const std::size_t size = granules(bytes);
    Cell* cell = size < size_classes ? take(heap.recycled_[size]) : nullptr;
    CHRKANREN_ASSERT(cell == nullptr || is_poisoned(*cell, size));
    return cell != nullptr ? cell->bytes() : allocate(bytes);
  }

  // Likewise for a small size, but null unless some is at hand.
  [[gnu::always_inline]] std::byte* reuse_at_hand(std::size_t bytes) {
    const std::size_t size = granules(bytes);
    Cell* cell = take(recycled_[size]);
    CHRKANREN_ASSERT(cell == nullptr || is_poisoned(*cell, size));
    if (cell == nullptr) cell = take(fresh_[size]);
    return reinterpret_cast<std::byte*>(cell);
  }

  // The caller holds the only reference to `object`.
  template <class T>
  static void recycle(T* object, std::size_t bytes = sizeof(T)) {
    current().recycle(object, class_of(bytes));
  }
  enum class SizeClass : std::uint8_t { large = 0 };
  static SizeClass class_of(std::size_t bytes) {
    return granules(bytes) < size_classes ? static_cast<SizeClass>(granules(bytes))
                                          : SizeClass::large;
  }
  template <class T>
  void recycle(T* object, SizeClass size) {
    if (size == SizeClass::large) return;
    Cell*& list = recycled_[static_cast<std::size_t>(size)];
    list = new (object) Cell{list};
    if (has_assertions) poison(*list, static_cast<std::size_t>(size));
  }

  // Whether a word was read from a recycled object, in a build with assertions.
  static bool is_poison(Word word);

  // One large object is kept from each query for the next, which spares a short query most of its
  // allocation.
  static std::byte* take_spare(std::size_t bytes) {
    const bool fits = current_->spare_.size() == bytes;
    return fits ? std::exchange(current_->spare_, {}).data() : allocate(bytes);
  }
  template <class T>
  static void keep_as_spare(T* object) {
    current_->spare_ = std::as_writable_bytes(std::span(object, 1));
    std::ranges::fill(current_->spare_, std::byte{});
  }

  // Gives this thread its free lists. Must precede its first `recycle`.
  static void attach();

  // Recycled cells still point at a query's data. So when it stops, a few are wiped and the rest
  // go.
  void tidy_recycled();

  static std::size_t bytes_in_use();
  static void collect();
  static std::size_t collections();

 private:
  struct Cell {
    Cell* next;
    std::byte* bytes() { return reinterpret_cast<std::byte*>(this); }
  };
  static constexpr std::size_t granule = 16;
  static constexpr std::size_t size_classes = 17;

  static constexpr std::size_t granules(std::size_t bytes) {
    return (bytes + granule - 1) / granule;
  }
  static Cell* take(Cell*& list) {
    Cell* cell = list;
    if (cell != nullptr) list = cell->next;
    return cell;
  }
  // With assertions, a recycled object is overwritten, so that a later read of it fails at once,
  // and a later write fails when it is taken again.
  static void poison(Cell& cell, std::size_t size);
  static bool is_poisoned(const Cell& cell, std::size_t size);
  [[gnu::noinline]] static std::byte* refill(std::size_t size);

  std::array<Cell*, size_classes> fresh_{};
  std::array<Cell*, size_classes> recycled_{};
  std::span<std::byte> spare_;

  // Always empty, so that a thread's first allocation reaches `refill`.
  static Heap unattached_;
  static constinit inline thread_local Heap* current_ = &unattached_;
};

template <class T, class... Fields>
[[gnu::always_inline]] inline T* make(Fields&&... fields) {
  return new (Heap::allocate(sizeof(T))) T{std::forward<Fields>(fields)...};
}

// The items that were allocated directly behind `object`.
template <class Item, class T>
Item* trailing(T* object) {
  return reinterpret_cast<Item*>(object + 1);
}

template <class T>
struct Collected {
  using value_type = T;
  Collected() = default;
  template <class U>
  explicit Collected(const Collected<U>& /*other*/) {}
  // Without the spare byte, a pointer to the end would keep the next object alive.
  T* allocate(std::size_t count) {
    return reinterpret_cast<T*>(Heap::allocate(sizeof(T[1]) * count + 1));
  }
  void deallocate(T* /*items*/, std::size_t /*count*/) {}
  friend bool operator==(Collected, Collected) { return true; }
};

// For items that hold no pointers, so that the collector need not scan them.
template <class T>
struct Pointerless {
  using value_type = T;
  Pointerless() = default;
  template <class U>
  explicit Pointerless(const Pointerless<U>& /*other*/) {}
  T* allocate(std::size_t count) {
    return reinterpret_cast<T*>(Heap::allocate_pointerless(sizeof(T) * count + 1));
  }
  void deallocate(T* items, std::size_t /*count*/) {
    Heap::free(reinterpret_cast<std::byte*>(items));
  }
  friend bool operator==(Pointerless, Pointerless) { return true; }
};

template <class T>
using Vec = std::vector<T, Collected<T>>;

}  // namespace chrkanren
