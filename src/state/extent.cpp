#include "state/extent.hpp"

#include <algorithm>
#include <limits>

#include "limits/stack.hpp"
#include "term/host.hpp"

namespace chrkanren {
namespace {

constinit thread_local std::uint64_t calls = 0;
constinit thread_local Extent::Entry entries = 0;

}  // namespace

const Substitution* Extent::running_branch() {
  return current() != nullptr ? current()->running_branch_ : nullptr;
}

void Extent::begin(Lifetime lifetime) {
  require_stack();
  Heap::attach();
  if (is_running_.exchange(true, std::memory_order_acquire)) {
    raise_error("this search cannot go on here: it is already running, in this thread or another");
  }
  entry_ = ++entries;
  heap_ = &Heap::current();
  running_branch_ = nullptr;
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
  start();
  lease_.enter(lifetime);
}

void Extent::leave() {
  lease_.leave();
  stop();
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
  if (count % 4 == 0) enforce(Limits::grace);
  return Term(SCM_HAS_TYP7(result, scm_tc7_values) ? scm_c_value_ref(result, 0) : result);
}

std::uint64_t Extent::calls_in_this_thread() { return calls; }

Term Extent::stand_in(Term foreign) {
  if (owner() == Owner::stores) {
    raise_error("a store cannot be told about ~s, which is a variable of another query", foreign);
  }
  Term& own = stand_ins_[foreign];
  if (!own) {
    const auto position =
        static_cast<Position>(std::numeric_limits<Position>::max() - stand_ins_.size());
    own = capture(Variable::create(stamp_of(owner(), position)));
  }
  return own;
}

}  // namespace chrkanren
