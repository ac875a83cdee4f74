#include "heap/room.hpp"

#include <libguile.h>
#include <libguile/bdw-gc.h>
#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <atomic>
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

// A heap that has taken all of a limited address space cannot be used even when it is empty, since
// the collector maps the headers of its blocks separately. So a little is set aside, once.
constexpr std::size_t spare_piece = megabyte / 2;
std::array<std::atomic<void*>, 8> spare_addresses;

void set_addresses_aside() {
  static std::atomic_flag is_done;
  if (is_done.test_and_set()) return;
  for (std::atomic<void*>& each : spare_addresses) {
    void* piece = mmap(nullptr, spare_piece, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (piece != MAP_FAILED) each = piece;
  }
}

void fill_reserve() {
  set_addresses_aside();
  constexpr std::size_t block = 4000;
  for (std::atomic<std::byte*>& each : reserve) {
    if (each == nullptr) each = static_cast<std::byte*>(GC_MALLOC_ATOMIC(block));
  }
}

constinit std::atomic<bool> is_room_allowed = true;
constinit std::atomic<std::size_t> taken_by_engine = 0;

// The heap just after a collection.
struct Census {
  std::size_t collections = 0;
  std::size_t allocated = 0;  // ever
  std::size_t occupied = 0;   // by blocks in which something is live
  std::size_t taken = 0;      // ever, by the engine
  std::size_t live = 0;
  std::size_t own = 0;       // of what is live, the engine's part
  double share_of_gaps = 0;  // in those blocks
};

std::size_t scaled(std::size_t bytes, double factor) {
  return static_cast<std::size_t>(static_cast<double>(bytes) * factor);
}

// The engine answers for the growth of live data only as far as it has allocated meanwhile.
std::size_t own_part(const Census& last, const Census& now) {
  if (now.live < last.live) return last.own - std::min(last.own, last.live - now.live);
  return last.own + std::min(now.live - last.live, now.taken - last.taken);
}

// A collection costs as much as is live, and a millisecond or two at least, so the room should last
// many times as long: it doubles for as long as the engine fills it. While the data is growing,
// collecting is in vain. The host's data is left to the collector's own policy, apart from about as
// much as Guile and the modules take.
std::size_t room_wanted(const Census& last, const Census& now) {
  constexpr std::size_t least = 4 * megabyte;
  constexpr std::size_t ample = 24 * megabyte;
  constexpr std::size_t runtime = 8 * megabyte;
  const std::size_t live = std::min(now.live, now.own + runtime);
  const std::size_t allocated = now.allocated - last.allocated;
  const std::size_t taken = now.taken - last.taken;
  const bool is_growing = last.collections > 0 && now.live > last.live + allocated / 4;
  return std::max({std::clamp(2 * taken, least, ample), scaled(live, 1.5),
                   is_growing ? std::max(std::min(6 * live, ample), 3 * live) : 0});
}

void make_room(Census& last) {
  const std::size_t size = GC_get_heap_size() + GC_get_unmapped_bytes();
  Census now{GC_get_gc_no(), GC_get_total_bytes(), GC_get_heap_size() - GC_get_free_bytes(),
             taken_by_engine};
  // The collector does not say how full its blocks are. But what was allocated beyond the empty
  // ones must have gone into gaps, and the share of gaps changes slowly.
  const std::size_t in_a_cycle =
      (now.allocated - last.allocated) / (now.collections - last.collections);
  const std::size_t empty = size - last.occupied;
  // A collection that came before those were full says nothing about it.
  now.share_of_gaps = in_a_cycle < empty ? last.share_of_gaps
                                         : static_cast<double>(in_a_cycle - empty) /
                                               static_cast<double>(last.occupied + 1);
  now.live = scaled(now.occupied, 1 - std::min(now.share_of_gaps, 0.95));
  now.own = own_part(last, now);

  const std::size_t wanted = now.live + room_wanted(last, now);
  if (is_room_allowed && size + megabyte < wanted) {
    grow((wanted - size + megabyte) / huge_page * huge_page);
  }
  last = now;
}

}  // namespace

void allow_room(bool is_allowed) { is_room_allowed = is_allowed; }

void run_out_of_memory() {
  for (std::atomic<std::byte*>& each : reserve) GC_FREE(each.exchange(nullptr));
  scm_report_out_of_memory();
}

void release_spare_addresses() {
  for (std::atomic<void*>& each : spare_addresses) {
    if (void* piece = each.exchange(nullptr)) {
      munmap(piece, spare_piece);
      return;
    }
  }
}

void advise_huge_pages([[maybe_unused]] std::span<std::byte> memory) {
#ifdef MADV_HUGEPAGE
  if (is_room_allowed && memory.size() >= huge_page) {
    madvise(memory.data(), memory.size(), MADV_HUGEPAGE);
  }
#endif
}

void note_allocation(std::size_t bytes) {
  constexpr std::size_t between_looks = megabyte / 16;
  const std::size_t before = taken_by_engine.fetch_add(bytes, std::memory_order_relaxed);
  if (before < megabyte / 4 || before / between_looks == (before + bytes) / between_looks) return;
  static std::atomic_flag is_looking;
  static constinit Census last;
  if (is_looking.test_and_set()) return;
  const bool has_collected = GC_get_gc_no() != last.collections;
  if (has_collected) make_room(last);
  is_looking.clear();
  if (has_collected) fill_reserve();
}

}  // namespace chrkanren
