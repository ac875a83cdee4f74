// Interrupts a call into Scheme that goes on past a limit of time or memory. Such a call spends no
// fuel, so a thread watches it, and marks an async as Ctrl-C would. That thread is not one of
// Guile's, and ends within a hundredth of a second of the last query that it watches.
#pragma once

#include <atomic>

#include "limits/limits.hpp"

namespace chrkanren {

// Names one call into Scheme. Zero is for none.
using Ticket = std::uint64_t;

class Watch {
 public:
  // `interrupt` is the thunk that a watched thread is made to run.
  static void initialize(SCM interrupt);

  // Watches the calling thread, whose query keeps the ticket of its present call in `awaited`.
  static Watch* start(const Limits& limits, const std::atomic<Ticket>& awaited);
  // After this, the thread gets no further async.
  void stop();

  Watch(const Limits& limits, const std::atomic<Ticket>& awaited);

 private:
  friend class Watchdog;

  // Whether one call has lasted since the previous look, and a limit may have been passed.
  bool is_overdue();

  const Limits& limits_;
  const std::atomic<Ticket>& awaited_;
  const std::atomic<int>& stops_;
  SCM thread_ = scm_current_thread();
  Ticket seen_ = 0;
  Watch* next_ = nullptr;
};

}  // namespace chrkanren
