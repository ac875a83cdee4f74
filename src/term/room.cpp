#include "term/room.hpp"

#include <libguile.h>
#include <libguile/bdw-gc.h>
#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <memory>

namespace chrkanren {
namespace {

constexpr std::size_t megabyte = std::size_t{1} << 20U;
constexpr std::size_t huge_page = 2 * megabyte;

// The collector does not say where it grows, and a page that it has touched can no longer be huge.
// But the system gives it the first gap that fits, so this leaves it one that is aligned.
void grow(std::size_t bytes) {
  const std::size_t fenced = bytes + huge_page;
  auto* fence =
      static_cast<std::byte*>(mmap(nullptr, fenced, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  if (fence == MAP_FAILED) return;
  const std::size_t below = -reinterpret_cast<std::uintptr_t>(fence) % huge_page;
  const std::span gap(fence + below, bytes);
  munmap(fence, below + bytes);
  if (GC_expand_hp(bytes) != 0 && GC_is_heap_ptr(gap.data()) != 0) advise_huge_pages(gap);
  munmap(std::to_address(gap.end()), huge_page - below);
}

// Guile allocates while it raises an exception, and deadlocks if that fails too.
std::array<std::atomic<std::byte*>, 16> reserve;

void fill_reserve() {
  constexpr std::size_t block = 4000;
  for (std::atomic<std::byte*>& each : reserve) {
    if (each == nullptr) each = static_cast<std::byte*>(GC_MALLOC_ATOMIC(block));
  }
}

// Just after a collection, when what is not free is live. A collection costs as much as that, and a
// millisecond or two at least, so the room should last many times as long. While the data is
// growing, collecting is in vain, and the room is much larger.
void make_room() {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::duration<double, std::milli> interval(20);
  static std::atomic<Clock::time_point> last_time;
  static std::atomic<std::size_t> last_total;
  static std::atomic<std::size_t> last_live = SIZE_MAX / 2;
  const Clock::time_point now = Clock::now();
  const std::size_t total = GC_get_total_bytes();
  const std::size_t live = GC_get_heap_size() - GC_get_free_bytes();
  const std::size_t allocated = total - last_total.exchange(total);
  const bool is_growing = live > last_live.exchange(live) + allocated / 4;
  const double haste = std::min(interval / (now - last_time.exchange(now)), 4.0);
  const std::size_t for_garbage =
      std::clamp(static_cast<std::size_t>(haste * static_cast<double>(allocated)), 4 * megabyte,
                 24 * megabyte);
  const std::size_t for_data =
      is_growing ? std::max(std::min(6 * live, 24 * megabyte), live + live / 2) : live;
  const std::size_t wanted = std::max(for_garbage, for_data);
  const std::size_t spare = GC_get_free_bytes() + GC_get_unmapped_bytes();
  if (spare + megabyte < wanted) grow((wanted - spare + megabyte) / huge_page * huge_page);
  fill_reserve();
}

}  // namespace

void run_out_of_memory() {
  for (std::atomic<std::byte*>& each : reserve) GC_FREE(each.exchange(nullptr));
  scm_report_out_of_memory();
}

void advise_huge_pages([[maybe_unused]] std::span<std::byte> memory) {
#ifdef MADV_HUGEPAGE
  if (memory.size() >= huge_page) madvise(memory.data(), memory.size(), MADV_HUGEPAGE);
#endif
}

void note_allocation(std::size_t bytes) {
  constexpr std::size_t between_looks = megabyte / 16;
  static std::atomic<std::size_t> total;
  static std::atomic<std::size_t> known_collections;
  const std::size_t before = total.fetch_add(bytes, std::memory_order_relaxed);
  if (before < megabyte / 4 || before / between_looks == (before + bytes) / between_looks) return;
  const std::size_t collections = GC_get_gc_no();
  if (known_collections.exchange(collections) != collections) make_room();
}

}  // namespace chrkanren
