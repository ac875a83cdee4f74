#include "heap/heap.hpp"

#include <libguile.h>
#include <libguile/bdw-gc.h>

#include <atomic>
#include <cstdlib>
#include <cstring>

#include "heap/room.hpp"

namespace chrkanren {
namespace {

// Each byte of a word that no read or write can follow.
constexpr unsigned char wild_pointer = 0xd8;

// Tests set this to flush out objects that the collector cannot see.
std::size_t forced_collection_interval() {
  static const std::size_t interval = [] {
    const char* setting = std::getenv("CHRKANREN_COLLECT_EVERY");
    return setting != nullptr ? std::strtoul(setting, nullptr, 10) : 0;
  }();
  return interval;
}

// The collector scans its own frames, whose gaps would hold whatever earlier calls left there.
[[gnu::noinline]] void wipe_dead_stack() {
  std::array<volatile Word, 2048> words;
  for (volatile Word& word : words) word = 0;
}

template <class T, class Memory>
T* checked(Memory* memory) {
  if (memory == nullptr) run_out_of_memory();
  return static_cast<T*>(memory);
}

// An object is overwritten as soon as the collector loses sight of it, so that a use of it fails
// at once rather than when its memory happens to be taken again.
std::byte* allocate_under_stress(std::size_t bytes, std::size_t interval) {
  thread_local std::size_t allocations = 0;
  if (++allocations % interval == 0) {
    Heap::current().tidy_recycled();
    Heap::collect();
    GC_invoke_finalizers();
  }
  const auto poison = [](auto* object, auto* /*unused*/) {
    std::memset(object, wild_pointer, GC_size(object));
  };
  auto* object = checked<std::byte>(GC_MALLOC(bytes));
  GC_register_finalizer_no_order(object, poison, nullptr, nullptr, nullptr);
  return object;
}

}  // namespace

Heap Heap::unattached_;

void Heap::attach() {
  if (current_ != &unattached_) return;
  // The collector does not scan thread-local storage; the fluid holds the lists until the thread
  // ends.
  static constinit std::atomic<SCM> owner = nullptr;
  if (SCM none = nullptr; owner.load() == none) {
    owner.compare_exchange_strong(none, scm_make_thread_local_fluid(SCM_BOOL_F));
  }
  Heap* heap = new (checked<Heap>(GC_MALLOC(sizeof(Heap)))) Heap;
  scm_fluid_set_x(owner.load(), scm_from_pointer(heap, nullptr));
  current_ = heap;
}

std::byte* Heap::refill(std::size_t size) {
  attach();
  if (const std::size_t interval = forced_collection_interval(); interval != 0) {
    return allocate_under_stress(size * granule, interval);
  }
  if (size == 0 || size >= size_classes) {
    note_allocation(size * granule);
    return checked<std::byte>(GC_MALLOC(size * granule));
  }
  constexpr std::size_t batch_bytes = 4096;
  note_allocation(batch_bytes);
  current_->fresh_[size] = checked<Cell>(GC_malloc_many(size * granule));
  return allocate(size * granule);
}

void Heap::poison(Cell& cell, std::size_t size) {
  const bool is_recycled_twice = is_poisoned(cell, size);
  CHRKANREN_ASSERT(!is_recycled_twice || size == 1);
  std::memset(&cell + 1, wild_pointer, size * granule - sizeof(Cell));
}

bool Heap::is_poison(Word word) { return word == ~Word{0} / 0xff * wild_pointer; }

bool Heap::is_poisoned(const Cell& cell, std::size_t size) {
  const std::span rest(trailing<const unsigned char>(&cell), size * granule - sizeof(Cell));
  return std::ranges::all_of(rest, [](unsigned char byte) { return byte == wild_pointer; });
}

void Heap::tidy_recycled() {
  const std::size_t most_kept = forced_collection_interval() == 0 ? 32 : 0;
  for (std::size_t size = 1; size < size_classes; ++size) {
    if (recycled_[size] == nullptr) continue;
    Cell** link = &recycled_[size];
    for (std::size_t kept = 0; *link != nullptr && kept < most_kept; ++kept) {
      std::memset(*link + 1, has_assertions ? wild_pointer : 0, size * granule - sizeof(Cell));
      link = &(*link)->next;
    }
    *link = nullptr;
  }
}

std::byte* Heap::allocate_pointerless(std::size_t bytes) {
  auto* memory = checked<std::byte>(GC_MALLOC_ATOMIC(bytes));
  note_allocation(bytes);
  advise_huge_pages({memory, bytes});
  return memory;
}

void Heap::free(std::byte* memory) { GC_FREE(memory); }

std::size_t Heap::bytes_in_use() { return GC_get_heap_size() - GC_get_free_bytes(); }

std::size_t Heap::collections() { return GC_get_gc_no(); }

void Heap::collect() {
  wipe_dead_stack();
  GC_gcollect();
}

}  // namespace chrkanren
