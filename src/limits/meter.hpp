// Measures a running query's work, and stops it for limits and interrupts.
#pragma once

#include "limits/limits.hpp"
#include "limits/watchdog.hpp"

namespace chrkanren {

class Meter {
 public:
  static void initialize();

  // Of the innermost query that is running in this thread, if any.
  static Meter* current() { return innermost_; }
  const Meter* enclosing() const { return enclosing_; }

  // Steps are counted down in fuel; when it runs out, the search polls between two steps.
  void spend(Steps steps = 1) { fuel_ -= steps; }
  bool spend_and_go_on() { return --fuel_ > 0; }
  bool has_fuel() const { return fuel_ > 0; }
  void refuel();

  // Polls in the middle of a step that has done `work` more steps' worth.
  static void poll(Steps work);
  static constexpr Steps poll_interval = 4096;
  // For work that counts as no step, such as a pass over a number, a string or a list. It polls
  // now and then, and costs nothing for a few items.
  static void note_work(std::size_t items) {
    constexpr std::size_t negligible = 64;
    if (items > negligible) add_work(items);
  }
  // Likewise for one turn of a loop.
  static void note_turn() { add_work(16); }

  // For a function of libguile's that may run Scheme code: a method, a printer or an async.
  template <class Call>
  static SCM in_scheme(Call call) {
    return innermost_ != nullptr ? innermost_->once(call) : call();
  }

  // A limit's exception carries the answers so far.
  void note_answer(SCM answer) {
    if (limits_ != nullptr) answers_.push_back(answer);
  }

 protected:
  // The query starts to run in this thread, under the limits that are in force there.
  void start();
  void stop();

  // Makes a call into Scheme, and lets it return only once. A call that is made from within
  // another has the same ticket, since Scheme may leave the inner one and go on with the outer.
  template <class Call>
  SCM once(Call call) {
    const Ticket outer = awaited();
    const Ticket ticket = outer != 0 ? outer : ++tickets_;
    await(ticket);
    SCM result = call();
    if (awaited() != ticket) refuse_return();
    await(outer);
    return result;
  }
  // Stops the query if it has passed a limit by `delay`.
  void enforce(Seconds delay) const {
    if (limits_ == nullptr) return;
    if (const std::optional<Limits::Breach> breach = limits_->breach(delay)) report(*breach);
  }

 private:
  static void add_work(std::size_t items);
  static void run_asyncs();
  void settle();
  // What the watchdog's async does.
  void interrupt();
  [[noreturn]] void report(Limits::Breach breach) const;

  Ticket awaited() const { return awaited_.load(std::memory_order_relaxed); }
  void await(Ticket ticket) { awaited_.store(ticket, std::memory_order_relaxed); }
  [[noreturn]] void refuse_return() const;

  // The frame that entered it keeps it alive.
  static constinit inline thread_local Meter* innermost_ = nullptr;

  Steps fuel_ = 0;
  Steps granted_ = 0;
  Meter* enclosing_ = nullptr;
  Limits* limits_ = nullptr;
  Ticket tickets_ = 0;
  std::atomic<Ticket> awaited_ = 0;
  Watch* watch_ = nullptr;
  Limits::Breach breach_;      // that interrupted the awaited call
  long loading_at_start_ = 0;  // how many modules Guile was loading
  Vec<SCM> answers_;
};

}  // namespace chrkanren
