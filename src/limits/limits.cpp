#include "limits/limits.hpp"

#include <algorithm>
#include <limits>

#include "heap/reachable.hpp"
#include "limits/meter.hpp"

namespace chrkanren {
namespace {

constinit SCM limits_fluid = nullptr;
constinit thread_local std::atomic<int> stops = 0;

SCM name_of(Limit limit) {
  constexpr std::array names{"seconds", "steps", "bytes"};
  return scm_from_utf8_symbol(names.at(static_cast<std::size_t>(limit)));
}

// The collector's own figures count a whole block for one live object, so this adds up the objects.
std::size_t live_bytes() {
  std::size_t total = 0;
  for_each_reachable([&](std::span<std::byte> object) { total += object.size(); });
  return total;
}

}  // namespace

void Limits::initialize() {
  if (limits_fluid == nullptr) limits_fluid = scm_make_fluid();
}

SCM Limits::fluid() { return limits_fluid; }

Limits* Limits::current() {
  SCM bound = scm_fluid_ref(fluid());
  if (!SCM_SMOB_PREDICATE(static_cast<scm_t_bits>(tag_of<Limits>), bound)) return nullptr;
  auto* limits = reinterpret_cast<Limits*>(bound);
  while (limits != nullptr && !limits->is_in_force()) limits = limits->enclosing_;
  return limits;
}

const std::atomic<int>& Limits::stops_in_this_thread() { return stops; }

Limits::Limits(const Bounds& bounds, SCM handler)
    : bounds_(bounds),
      handler_(handler),
      enclosing_(current()),
      outside_(Meter::current()),
      start_(std::chrono::steady_clock::now()) {
  if (!bounds.bytes) return;
  most_live_bytes_ = live_bytes() + *bounds.bytes;
  next_measurement_ = GC_get_total_bytes() + *bounds.bytes;
}

void Limits::charge(Steps steps) {
  for (Limits* limits = this; limits != nullptr; limits = limits->enclosing_) {
    limits->spent_ += steps;
  }
}

Steps Limits::steps_left() const {
  Steps left = std::numeric_limits<Steps>::max();
  for (const Limits* each = this; each != nullptr; each = each->enclosing_) {
    if (each->bounds_.steps && each->is_in_force()) {
      left = std::min(left, *each->bounds_.steps - each->spent_);
    }
  }
  return left;
}

std::optional<Limits::Breach> Limits::breach(Seconds delay) {
  for (Limits* each = this; each != nullptr; each = each->enclosing_) {
    if (!each->is_in_force()) continue;
    if (each->bounds_.steps && each->spent_ >= *each->bounds_.steps) {
      return Breach{each, Limit::steps};
    }
    if (each->is_late(delay)) return Breach{each, Limit::seconds};
    if (each->is_too_large()) return Breach{each, Limit::bytes};
  }
  return std::nullopt;
}

bool Limits::bound_scheme() const {
  for (const Limits* each = this; each != nullptr; each = each->enclosing_) {
    if (each->bounds_.seconds || each->bounds_.bytes) return true;
  }
  return false;
}

bool Limits::may_be_passed() const {
  for (const Limits* each = this; each != nullptr; each = each->enclosing_) {
    if (each->is_in_force() && (each->is_late(grace) || each->may_be_too_large())) return true;
  }
  return false;
}

void Limits::call_handler(Limit limit, SCM answers) const {
  scm_dynwind_begin({});
  ++stops;
  scm_dynwind_unwind_handler([](auto* /*unused*/) { --stops; }, nullptr, SCM_F_WIND_EXPLICITLY);
  scm_call_2(handler_, name_of(limit), answers);
  invariant_failed("the handler of a limit does not return", __FILE__, __LINE__);
}

bool Limits::is_late(Seconds delay) const {
  return bounds_.seconds && std::chrono::steady_clock::now() - start_ >= *bounds_.seconds + delay;
}

bool Limits::may_be_too_large() const {
  return bounds_.bytes && GC_get_total_bytes() > next_measurement_ &&
         Heap::bytes_in_use() > most_live_bytes_;
}

// Garbage does not count, and only a collection can tell it from live data. That costs as much as
// is live, so the next one waits until a good part of that has been allocated again.
bool Limits::is_too_large() {
  if (!may_be_too_large()) return false;
  const std::size_t live = live_bytes();
  if (live > most_live_bytes_) return true;
  next_measurement_ = GC_get_total_bytes() + std::max(most_live_bytes_ - live, live / 4);
  return false;
}

}  // namespace chrkanren
