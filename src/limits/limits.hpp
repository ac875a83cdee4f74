// Bounds on the queries inside one `call-with-limits`.
#pragma once

#include <atomic>
#include <chrono>
#include <optional>

#include "heap/heap.hpp"
#include "heap/tag.hpp"

namespace chrkanren {

class Meter;

using Steps = std::int64_t;
using Seconds = std::chrono::duration<double>;

enum class Limit : std::uint8_t { seconds, steps, bytes };

class Limits {
 public:
  struct Bounds {
    std::optional<Seconds> seconds;
    std::optional<Steps> steps;
    std::optional<std::size_t> bytes;
  };
  // A limit that has been reached, and whose it is.
  struct Breach {
    const Limits* limits = nullptr;
    Limit limit{};
  };

  // In the middle of a step, time runs out this much later. The search then has a chance to stop
  // between two steps, from where it can go on.
  static constexpr Seconds grace{0.02};

  static void initialize();
  // Scheme binds this fluid to the innermost limits.
  static SCM fluid();
  // The innermost that are in force, if any.
  static Limits* current();
  // How many handlers are running.
  static const std::atomic<int>& stops_in_this_thread();

  // When a limit is reached, `handler` gets its name and the answers so far, and must not return.
  Limits(const Bounds& bounds, SCM handler);

  // A thread inherits the fluid and may outlive the call, so limits hold only while control is in
  // that call.
  void enter() { ++entries_; }
  void leave() { --entries_; }

  // The query, if any, that was already running.
  const Meter* outside() const { return outside_; }
  [[noreturn]] void call_handler(Limit limit, SCM answers) const;

  // The rest apply to the enclosing limits too.
  void charge(Steps steps);
  Steps steps_left() const;
  std::optional<Breach> breach(Seconds delay = {});
  // Whether Scheme code could pass one without any step of the search.
  bool bound_scheme() const;
  // Whether it may have done so. This neither allocates nor collects, so any thread may ask.
  bool may_be_passed() const;

 private:
  bool is_in_force() const { return entries_ > 0; }
  bool is_late(Seconds delay) const;
  bool may_be_too_large() const;
  bool is_too_large();

  [[maybe_unused]] Tag tag_ = tag_of<Limits>;
  Bounds bounds_;
  SCM handler_;
  Limits* enclosing_;
  const Meter* outside_;
  std::chrono::steady_clock::time_point start_;
  std::size_t most_live_bytes_ = 0;
  std::atomic<std::size_t> next_measurement_ = 0;  // in bytes that the process has ever allocated
  std::atomic<Steps> spent_ = 0;
  std::atomic<int> entries_ = 0;
};

}  // namespace chrkanren
