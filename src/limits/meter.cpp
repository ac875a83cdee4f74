#include "limits/meter.hpp"

#include <algorithm>
#include <limits>

namespace chrkanren {
namespace {

constinit thread_local std::size_t unpolled_work = 0;

// In place of the ticket of a call that a limit has interrupted.
constexpr Ticket interrupted = std::numeric_limits<Ticket>::max();

constinit SCM modules_being_loaded = nullptr;

long count_modules_being_loaded() {
  return scm_is_true(modules_being_loaded) ? scm_ilength(scm_variable_ref(modules_being_loaded))
                                           : 0;
}

}  // namespace

void Meter::initialize() {
  Limits::initialize();
  modules_being_loaded = scm_c_public_variable("guile", "autoloads-in-progress");
  const auto interrupt = +[] {
    if (innermost_ != nullptr) innermost_->interrupt();
    return SCM_UNSPECIFIED;
  };
  Watch::initialize(
      scm_c_make_gsubr("check-limits", 0, 0, 0, reinterpret_cast<scm_t_subr>(interrupt)));
}

void Meter::start() {
  enclosing_ = std::exchange(innermost_, this);
  limits_ = Limits::current();
  fuel_ = granted_ = 0;
  await(0);
  if (limits_ != nullptr && limits_->bound_scheme()) {
    loading_at_start_ = count_modules_being_loaded();
    watch_ = Watch::start(*limits_, awaited_);
  }
}

void Meter::stop() {
  if (watch_ != nullptr) std::exchange(watch_, nullptr)->stop();
  settle();
  innermost_ = std::exchange(enclosing_, nullptr);
}

void Meter::settle() {
  if (limits_ != nullptr) limits_->charge(granted_ - fuel_);
  granted_ = fuel_;
}

void Meter::refuel() {
  settle();
  run_asyncs();
  enforce({});
  fuel_ = granted_ =
      limits_ != nullptr ? std::min(poll_interval, limits_->steps_left()) : poll_interval;
}

void Meter::poll(Steps work) {
  run_asyncs();
  if (innermost_ == nullptr || innermost_->limits_ == nullptr) return;
  innermost_->limits_->charge(work);
  innermost_->enforce(Limits::grace);
}

void Meter::add_work(std::size_t items) {
  constexpr std::size_t between_polls = 16 * poll_interval;
  unpolled_work += items;
  if (unpolled_work < between_polls) return;
  unpolled_work = 0;
  poll(0);
}

void Meter::run_asyncs() {
  in_scheme([] {
    scm_async_tick();
    return SCM_UNSPECIFIED;
  });
}

void Meter::interrupt() {
  if (watch_ == nullptr || Limits::stops_in_this_thread() > 0) return;
  // Guile would keep a module that was left half loaded.
  if (count_modules_being_loaded() > loading_at_start_) return;
  if (const std::optional<Limits::Breach> breach = limits_->breach(Limits::grace)) {
    breach_ = *breach;
    await(interrupted);
    report(breach_);
  }
}

void Meter::report(Limits::Breach breach) const {
  // A query that a guard started is a detail of the one that the user asked for.
  const Meter* query = this;
  while (query->enclosing_ != nullptr && query->enclosing_ != breach.limits->outside()) {
    query = query->enclosing_;
  }
  SCM answers = SCM_EOL;
  for (std::size_t i = query->answers_.size(); i-- > 0;) {
    answers = scm_cons(query->answers_[i], answers);
  }
  breach.limits->call_handler(breach.limit, answers);
}

void Meter::refuse_return() const {
  // The callee has caught the limit's exception, so its result is not to be trusted.
  if (awaited() == interrupted) report(breach_);
  // The search changes in place, so the one that this call belonged to no longer exists.
  scm_misc_error("chrkanren", "a continuation that was captured inside a query cannot return twice",
                 SCM_EOL);
}

}  // namespace chrkanren
