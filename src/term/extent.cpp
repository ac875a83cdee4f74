#include "term/extent.hpp"

#include <algorithm>
#include <limits>

#include "base/stack.hpp"
#include "term/host.hpp"

namespace chrkanren {
namespace {

constinit thread_local std::uint64_t calls = 0;
constinit thread_local Extent::Entry entries = 0;
constinit thread_local std::size_t unpolled_work = 0;

// The frame that entered it keeps it alive.
constinit thread_local Extent* innermost = nullptr;

// In place of the ticket of a call that a limit has interrupted.
constexpr Ticket interrupted = std::numeric_limits<Ticket>::max();

constinit Term modules_being_loaded;

std::size_t count_modules_being_loaded() {
  if (!modules_being_loaded.is_true()) return 0;
  return length_of(Term(scm_variable_ref(modules_being_loaded.scm()))).value_or(0);
}

}  // namespace

void Extent::initialize() {
  Limits::initialize();
  modules_being_loaded = Term(scm_c_public_variable("guile", "autoloads-in-progress"));
  const auto interrupt = +[] {
    if (innermost != nullptr) innermost->interrupt();
    return SCM_UNSPECIFIED;
  };
  Watch::initialize(
      Term(scm_c_make_gsubr("check-limits", 0, 0, 0, reinterpret_cast<scm_t_subr>(interrupt))));
}

Extent* Extent::current() { return innermost; }

const Substitution* Extent::running_branch() {
  return innermost != nullptr ? innermost->running_branch_ : nullptr;
}

void Extent::begin(Lifetime lifetime) {
  require_stack();
  Heap::attach();
  if (is_running_.exchange(true, std::memory_order_acquire)) {
    raise_error("this search cannot go on here: it is already running, in this thread or another");
  }
  enclosing_ = innermost;
  entry_ = ++entries;
  heap_ = &Heap::current();
  running_branch_ = nullptr;
  limits_ = Limits::current();
  fuel_ = granted_ = 0;
  await(0);
  ++epoch_;

  // Guile rewinds only what two continuations do not have in common, and it finds all frames
  // alike. So it takes a handler with this entry's number to keep Scheme from jumping back in.
  scm_dynwind_begin(SCM_F_DYNWIND_REWINDABLE);
  const auto refuse = [](auto* /*entry*/) {
    raise_error("a continuation that was captured inside a query cannot enter it again");
  };
  scm_dynwind_rewind_handler(refuse, std::bit_cast<Extent*>(entry_), {});
  const auto on_leaving = [](auto* extent) { static_cast<Extent*>(extent)->leave(); };
  scm_dynwind_unwind_handler(on_leaving, this, SCM_F_WIND_EXPLICITLY);
  innermost = this;

  lease_.enter(lifetime);
  if (limits_ != nullptr && limits_->bound_scheme()) {
    loading_at_entry_ = count_modules_being_loaded();
    watch_ = Watch::start(*limits_, awaited_);
  }
}

void Extent::leave() {
  if (watch_ != nullptr) std::exchange(watch_, nullptr)->stop();
  settle();
  lease_.leave();
  innermost = std::exchange(enclosing_, nullptr);
  Heap::current().tidy_recycled();
  is_running_.store(false, std::memory_order_release);
}

Term Extent::ask(Term procedure, Terms arguments) {
  std::array<SCM, 8> few{};
  Vec<SCM> many(arguments.size() > few.size() ? arguments.size() : 0);
  SCM* values = many.empty() ? few.data() : many.data();
  std::ranges::transform(arguments, values, [](Term term) { return capture(term).scm(); });

  const std::uint64_t count = ++calls;
  SCM result = once([&] { return scm_call_n(procedure.scm(), values, arguments.size()); });
  if (limits_ != nullptr && count % 4 == 0) limits_->enforce(*this, Limits::grace);
  return Term(SCM_HAS_TYP7(result, scm_tc7_values) ? scm_c_value_ref(result, 0) : result);
}

void Extent::refuse_return() const {
  // The callee has caught the limit's exception, so its result is not to be trusted.
  if (awaited() == interrupted) breach_.stop(*this);
  // The search changes in place, so the one that this call belonged to no longer exists.
  raise_error("a continuation that was captured inside a query cannot return twice");
}

void Extent::interrupt() {
  if (watch_ == nullptr || Limits::stops_in_this_thread() > 0) return;
  // Guile would keep a module that was left half loaded.
  if (count_modules_being_loaded() > loading_at_entry_) return;
  if (const std::optional<Limits::Breach> breach = limits_->breach(Limits::grace)) {
    breach_ = *breach;
    await(interrupted);
    breach_.stop(*this);
  }
}

std::uint64_t Extent::calls_in_this_thread() { return calls; }

void Extent::settle() {
  if (limits_ != nullptr) limits_->charge(granted_ - fuel_);
  granted_ = fuel_;
}

void Extent::refuel() {
  settle();
  run_asyncs();
  if (limits_ != nullptr) limits_->enforce(*this);
  fuel_ = granted_ =
      limits_ != nullptr ? std::min(poll_interval, limits_->steps_left()) : poll_interval;
}

void Extent::run_asyncs() {
  in_scheme([] {
    scm_async_tick();
    return SCM_UNSPECIFIED;
  });
}

void Extent::add_work(std::size_t items) {
  constexpr std::size_t between_polls = 16 * poll_interval;
  unpolled_work += items;
  if (unpolled_work < between_polls) return;
  unpolled_work = 0;
  poll(0);
}

void Extent::poll(Steps work) {
  run_asyncs();
  const Extent* extent = current();
  if (extent == nullptr || extent->limits_ == nullptr) return;
  extent->limits_->charge(work);
  extent->limits_->enforce(*extent, Limits::grace);
}

Term Extent::stand_in(Term foreign) {
  Term& own = stand_ins_[foreign];
  if (!own) {
    const auto position =
        static_cast<Position>(std::numeric_limits<Position>::max() - stand_ins_.size());
    own = capture(Variable::create(stamp_of(owner(), position)));
  }
  return own;
}

}  // namespace chrkanren
