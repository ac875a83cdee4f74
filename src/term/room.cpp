#include "term/room.hpp"

#include <libguile.h>
#include <libguile/bdw-gc.h>
#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <atomic>

namespace chrkanren {
namespace {

constexpr std::size_t megabyte = std::size_t{1} << 20U;

std::size_t heap_size() { return GC_get_heap_size() + GC_get_unmapped_bytes(); }

// A collection costs milliseconds however little is live, and Guile's starting heap fills in less
// than that. Later it costs as much as is live, so a search that keeps more gets more room.
void make_room() {
  constexpr std::size_t least = 12 * megabyte;
  constexpr std::size_t most_spare = 48 * megabyte;
  const std::size_t live = GC_get_heap_size() - GC_get_free_bytes();
  const std::size_t wanted = std::max(least, live + std::min(live + live / 2, most_spare));
  if (const std::size_t size = heap_size(); size + megabyte < wanted) GC_expand_hp(wanted - size);
}

// The collector does not say where it has grown, so this borrows the room for a moment.
void ask_for_huge_pages(std::size_t bytes) {
  std::array<std::byte*, 64> pieces{};
  const std::size_t count =
      std::min(std::min(bytes, GC_get_free_bytes()) / megabyte, pieces.size());
  // Asking for the last of it might make the heap grow again.
  for (std::size_t i = 1; i < count; ++i) {
    pieces.at(i) = static_cast<std::byte*>(GC_malloc_atomic_ignore_off_page(megabyte));
    if (pieces.at(i) != nullptr) advise_huge_pages({pieces.at(i), megabyte});
  }
  for (std::byte* piece : pieces) GC_FREE(piece);
}

}  // namespace

void advise_huge_pages([[maybe_unused]] std::span<std::byte> memory) {
#ifdef MADV_HUGEPAGE
  if (memory.size() >= megabyte) madvise(memory.data(), memory.size(), MADV_HUGEPAGE);
#endif
}

void note_allocation(std::size_t bytes) {
  constexpr std::size_t between_looks = megabyte / 8;
  static std::atomic<std::size_t> total;
  static std::atomic<std::size_t> known_size;
  static std::atomic<std::size_t> known_collections;
  const std::size_t before = total.fetch_add(bytes, std::memory_order_relaxed);
  if (before < megabyte || before / between_looks == (before + bytes) / between_looks) return;

  const std::size_t known = known_size != 0 ? known_size.load() : heap_size();
  // Just after a collection, what is not free is live.
  const std::size_t collections = GC_get_gc_no();
  if (known_collections.exchange(collections) != collections) make_room();
  if (const std::size_t size = heap_size(); size > known) ask_for_huge_pages(size - known);
  known_size = heap_size();
}

}  // namespace chrkanren
