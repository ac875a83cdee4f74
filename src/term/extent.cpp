#include "term/extent.hpp"

#include <algorithm>
#include <atomic>
#include <limits>

#include "term/host.hpp"

namespace chrkanren {
namespace {

constinit thread_local std::uint64_t calls = 0;

// The frame that entered it keeps it alive.
constinit thread_local Extent* innermost = nullptr;

bool is_running(Owner owner) {
  for (const Extent* extent = Extent::current(); extent != nullptr; extent = extent->enclosing()) {
    if (extent->owner() == owner) return true;
  }
  return false;
}

// Owners are reused, but not among nested queries, which can see each other's variables.
Owner next_owner() {
  static std::atomic<unsigned> queries;
  for (unsigned tries = 0; tries < 2 * owner_count; ++tries) {
    const auto owner = static_cast<Owner>(++queries % owner_count);
    if (owner != Owner::none && !is_running(owner)) return owner;
  }
  raise_error("queries are nested too deeply");
}

}  // namespace

Extent::Extent() : owner_(next_owner()) {}

Extent* Extent::current() { return innermost; }

const Substitution* Extent::running_branch() {
  if (innermost == nullptr) return nullptr;
  return innermost->running_branch_;
}

void Extent::begin() {
  Heap::attach();
  enclosing_ = current();
  heap_ = &Heap::current();
  running_branch_ = nullptr;
  limits_ = Limits::current();
  fuel_ = granted_ = 0;
  ++epoch_;
  // Not rewindable: once Scheme has jumped out of a query, Guile refuses to jump back in.
  scm_dynwind_begin({});
  const auto leave = [](auto* extent) {
    static_cast<Extent*>(extent)->settle();
    innermost = static_cast<Extent*>(extent)->enclosing_;
    Heap::current().tidy_recycled();
  };
  scm_dynwind_unwind_handler(leave, this, SCM_F_WIND_EXPLICITLY);
  innermost = this;
}

void Extent::end() {
  scm_dynwind_end();
  enclosing_ = nullptr;
}

Term Extent::ask(Term procedure, Terms arguments) {
  std::array<SCM, 8> few{};
  Vec<SCM> many(arguments.size() > few.size() ? arguments.size() : 0);
  SCM* values = many.empty() ? few.data() : many.data();
  std::ranges::transform(arguments, values, [](Term term) { return capture(term).scm(); });

  const std::uint64_t ticket = ++calls;
  const std::uint64_t outer = std::exchange(awaited_call_, ticket);
  SCM result = scm_call_n(procedure.scm(), values, arguments.size());
  // The search changes in place, so the one that this call belonged to no longer exists.
  if (std::exchange(awaited_call_, outer) != ticket) {
    raise_error("a continuation that was captured inside a query cannot return twice");
  }
  // The grace lets the search stop between two steps, from where it can go on later.
  if (limits_ != nullptr && ticket % 4 == 0) limits_->enforce(*this, Seconds(0.02));
  return Term(SCM_HAS_TYP7(result, scm_tc7_values) ? scm_c_value_ref(result, 0) : result);
}

std::uint64_t Extent::calls_in_this_thread() { return calls; }

void Extent::settle() {
  if (limits_ != nullptr) limits_->charge(granted_ - fuel_);
  granted_ = fuel_;
}

void Extent::refuel() {
  settle();
  poll(0);
  fuel_ = granted_ =
      limits_ != nullptr ? std::min(poll_interval, limits_->steps_left()) : poll_interval;
}

void Extent::poll(Steps work) {
  scm_async_tick();
  const Extent* extent = current();
  if (extent == nullptr || extent->limits_ == nullptr) return;
  extent->limits_->charge(work);
  extent->limits_->enforce(*extent);
}

Term Extent::stand_in(Term foreign) {
  Term& own = stand_ins_[foreign];
  if (!own) {
    const auto position =
        static_cast<Position>(std::numeric_limits<Position>::max() - stand_ins_.size());
    own = capture(Variable::create(stamp_of(owner_, position)));
  }
  return own;
}

}  // namespace chrkanren
