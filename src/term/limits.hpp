// Bounds on the queries inside one `call-with-limits`.
#pragma once

#include <atomic>
#include <chrono>
#include <optional>

#include "term/term.hpp"

namespace chrkanren {

class Extent;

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

  // Scheme binds this fluid to the innermost limits.
  static Term fluid();
  // The innermost that are in force, if any.
  static Limits* current();

  // When a limit is reached, `handler` gets its name and the answers so far, and must not return.
  Limits(const Bounds& bounds, Term handler);

  // A thread inherits the fluid and may outlive the call, so limits hold only while control is in
  // that call.
  void enter() { ++entries_; }
  void leave() { --entries_; }

  // These three apply to the enclosing limits too.
  void charge(Steps steps);
  Steps steps_left() const;
  void enforce(const Extent& extent, Seconds grace = {});

 private:
  bool is_in_force() const { return entries_ > 0; }
  std::optional<Limit> reached(Seconds grace);
  bool memory_exceeded();

  [[maybe_unused]] Tag tag_ = tag_of<Limits>;
  Bounds bounds_;
  Term handler_;
  Limits* enclosing_;
  const Extent* outside_;  // the query, if any, that was already running
  std::chrono::steady_clock::time_point start_;
  std::size_t bytes_at_start_;
  std::atomic<std::size_t> next_measurement_ = 0;
  std::atomic<Steps> spent_ = 0;
  std::atomic<int> entries_ = 0;
};

}  // namespace chrkanren
