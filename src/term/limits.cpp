#include "term/limits.hpp"

#include <algorithm>
#include <limits>

#include "term/extent.hpp"

namespace chrkanren {
namespace {

Term name_of(Limit limit) {
  constexpr std::array names{"seconds", "steps", "bytes"};
  return Term::symbol(names.at(static_cast<std::size_t>(limit)));
}

std::size_t live_bytes() {
  Heap::collect();
  return Heap::bytes_in_use();
}

}  // namespace

Term Limits::fluid() {
  static SCM fluid = scm_make_fluid();
  return Term(fluid);
}

Limits* Limits::current() {
  Limits* limits = Term(scm_fluid_ref(fluid().scm())).as<Limits>();
  while (limits != nullptr && !limits->is_in_force()) limits = limits->enclosing_;
  return limits;
}

Limits::Limits(const Bounds& bounds, Term handler)
    : bounds_(bounds),
      handler_(handler),
      enclosing_(current()),
      outside_(Extent::current()),
      start_(std::chrono::steady_clock::now()),
      bytes_at_start_(bounds.bytes ? live_bytes() : 0) {}

void Limits::charge(Steps steps) {
  for (Limits* limits = this; limits != nullptr; limits = limits->enclosing_) {
    limits->spent_ += steps;
  }
}

Steps Limits::steps_left() const {
  const Steps own =
      bounds_.steps && is_in_force() ? *bounds_.steps - spent_ : std::numeric_limits<Steps>::max();
  return enclosing_ != nullptr ? std::min(own, enclosing_->steps_left()) : own;
}

void Limits::enforce(const Extent& extent, Seconds grace) {
  if (const std::optional<Limit> limit = reached(grace)) {
    // A query that a guard started is a detail of the one that the user asked for.
    const Extent* query = &extent;
    while (query->enclosing() != nullptr && query->enclosing() != outside_) {
      query = query->enclosing();
    }
    scm_call_2(handler_.scm(), name_of(*limit).scm(), list_of(query->answers()).scm());
  }
  if (enclosing_ != nullptr) enclosing_->enforce(extent, grace);
}

std::optional<Limit> Limits::reached(Seconds grace) {
  if (!is_in_force()) return std::nullopt;
  if (bounds_.steps && spent_ >= *bounds_.steps) return Limit::steps;
  if (bounds_.seconds && std::chrono::steady_clock::now() - start_ >= *bounds_.seconds + grace) {
    return Limit::seconds;
  }
  if (bounds_.bytes && memory_exceeded()) return Limit::bytes;
  return std::nullopt;
}

// Garbage does not count, and only a collection can tell it from live data.
bool Limits::memory_exceeded() {
  const std::size_t allowed = *bounds_.bytes;
  const std::size_t used = Heap::bytes_in_use();
  if (used <= std::max(bytes_at_start_ + allowed, next_measurement_.load())) return false;
  const std::size_t live = live_bytes();
  if (live > bytes_at_start_ + allowed) return true;
  next_measurement_ = live + live / 4;
  return false;
}

}  // namespace chrkanren
