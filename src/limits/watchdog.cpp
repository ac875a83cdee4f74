#include "limits/watchdog.hpp"

#include <pthread.h>

#include <mutex>
#include <thread>

namespace chrkanren {

class Watchdog {
 public:
  static void initialize(SCM interrupt) {
    if (std::exchange(interrupt_, interrupt) != nullptr) return;
    // A child has the forking thread alone, and starts a watchdog of its own when it needs one.
    const auto in_child = [] {
      watches_ = nullptr;
      is_awake_ = false;
      mutex_.unlock();
    };
    pthread_atfork([] { mutex_.lock(); }, [] { mutex_.unlock(); }, in_child);
  }

  static void add(Watch& watch) {
    const std::lock_guard lock(mutex_);
    watch.next_ = std::exchange(watches_, &watch);
    if (is_awake_) return;
    // If the system refuses a thread, limits still act between calls.
    if (const std::optional<pthread_t> thread = spawn(patrol, nullptr)) {
      pthread_detach(*thread);
      is_awake_ = true;
    }
  }

  static void remove(const Watch& watch) {
    const std::lock_guard lock(mutex_);
    Watch** link = &watches_;
    while (*link != nullptr && *link != &watch) link = &(*link)->next_;
    if (*link != nullptr) *link = watch.next_;
  }

 private:
  static std::optional<pthread_t> spawn(void* (*body)(void*), Watch* watch) {
    constexpr std::size_t stack_bytes = std::size_t{1} << 20U;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, stack_bytes);
    pthread_t thread{};
    const bool has_started = pthread_create(&thread, &attributes, body, watch) == 0;
    pthread_attr_destroy(&attributes);
    return has_started ? std::optional(thread) : std::nullopt;
  }

  static void* patrol(void* /*unused*/) {
    constexpr std::chrono::milliseconds period(10);
    for (;;) {
      std::this_thread::sleep_for(period);
      const std::lock_guard lock(mutex_);
      is_awake_ = watches_ != nullptr;
      if (!is_awake_) return nullptr;
      for (Watch* watch = watches_; watch != nullptr; watch = watch->next_) {
        if (!watch->is_overdue()) continue;
        if (const std::optional<pthread_t> thread = spawn(mark, watch)) {
          pthread_join(*thread, nullptr);
        }
      }
    }
  }

  // Only a thread of Guile's may mark an async, and Guile objects to a fork while it has several.
  // So the mark is made by a thread that has ended before the query can.
  static void* mark(void* watch) {
    const auto in_guile = [](void* overdue) -> void* {
      scm_system_async_mark_for_thread(interrupt_, static_cast<Watch*>(overdue)->thread_);
      return nullptr;
    };
    return scm_with_guile(in_guile, watch);
  }

  static constinit inline SCM interrupt_ = nullptr;
  static constinit inline std::mutex mutex_;
  static constinit inline Watch* watches_ = nullptr;
  static constinit inline bool is_awake_ = false;
};

void Watch::initialize(SCM interrupt) { Watchdog::initialize(interrupt); }

Watch::Watch(const Limits& limits, const std::atomic<Ticket>& awaited)
    : limits_(limits), awaited_(awaited), stops_(Limits::stops_in_this_thread()) {}

Watch* Watch::start(const Limits& limits, const std::atomic<Ticket>& awaited) {
  auto* watch = make<Watch>(limits, awaited);
  Watchdog::add(*watch);
  return watch;
}

void Watch::stop() { Watchdog::remove(*this); }

bool Watch::is_overdue() {
  const Ticket ticket = awaited_.load(std::memory_order_relaxed);
  const bool is_long = std::exchange(seen_, ticket) == ticket && ticket != 0;
  if (!is_long || stops_ > 0 || !limits_.may_be_passed()) return false;
  // Whatever unwinds the call gets a whole period in peace.
  seen_ = 0;
  return true;
}

}  // namespace chrkanren
