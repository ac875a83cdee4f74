#include "state/owners.hpp"

#include <atomic>

#include "heap/reachable.hpp"
#include "state/suspension.hpp"
#include "term/host.hpp"

namespace chrkanren {
namespace {

// For each number, how many queries hold it. A shared one is held only while they run.
std::array<std::atomic<Word>, owner_count> holders;

std::atomic<Word>& holders_of(Owner owner) { return holders[static_cast<unsigned>(owner)]; }

// Numbers are taken in rotation, so that one is used again as late as possible.
template <unsigned First, unsigned End>
Owner take_from() {
  static constinit std::atomic<unsigned> latest = First;
  unsigned number = latest.load(std::memory_order_relaxed);
  for (unsigned tries = First; tries < End; ++tries) {
    if (++number == End) number = First;
    Word nobody = 0;
    if (holders[number].load(std::memory_order_relaxed) == 0 &&
        holders[number].compare_exchange_strong(nobody, 1)) {
      latest.store(number, std::memory_order_relaxed);
      return static_cast<Owner>(number);
    }
  }
  return Owner::none;
}

constexpr unsigned first_leased = static_cast<unsigned>(Owner::stores) + 1;
// Resumable queries leave the lowest numbers alone, so that the others always find one.
constexpr unsigned first_resumable = owner_count / 4;
constexpr unsigned first_shared = owner_count - owner_count / 8;

Owner required(Owner owner) {
  if (owner == Owner::none) raise_error("queries are nested too deeply, or too many run at once");
  return owner;
}

// Any object may begin like a variable, but no other of that size goes on with a suspension.
Variable* as_suspended_variable(std::span<std::byte> object) {
  if (object.size() != sizeof(Variable)) return nullptr;
  auto* variable = Term::object(object.data()).as<Variable>();
  if (variable == nullptr || variable->is_bound()) return nullptr;
  SCM content = variable->content().scm();
  const bool is_object = content != nullptr && GC_base(content) == content;
  return is_object && Term(content).as<Suspension>() != nullptr ? variable : nullptr;
}

}  // namespace

void Lease::unlink_variables() const {
  // No query that can still run may have the same number.
  Word nobody = 0;
  const bool is_borrowed =
      hold_ == Hold::until_left && holders_of(owner_).compare_exchange_strong(nobody, 1);
  if (!is_borrowed && hold_ != Hold::until_collected) return;
  for_each_reachable([this](std::span<std::byte> object) {
    Variable* variable = as_suspended_variable(object);
    if (variable != nullptr && owner_of(variable->stamp()) == owner_) variable->set_content({});
  });
  if (is_borrowed) --holders_of(owner_);
}

void Lease::enter(Lifetime lifetime) {
  if (lifetime == Lifetime::one_entry) {
    CHRKANREN_ASSERT(owner_ == Owner::none);
    owner_ = required(take_from<first_leased, first_shared>());
    hold_ = Hold::until_left;
  } else if (lifetime == Lifetime::telling) {
    owner_ = Owner::stores;
  } else if (hold_ == Hold::none) {
    acquire_resumable();
  } else if (hold_ == Hold::shared) {
    ++holders_of(owner_);
  }
}

void Lease::acquire_resumable() {
  owner_ = take_from<first_resumable, first_shared>();
  if (owner_ == Owner::none) {
    owner_ = required(take_from<first_shared, owner_count>());
    hold_ = Hold::shared;
    return;
  }
  hold_ = Hold::until_collected;
  // The collector sets the count to zero once the query is unreachable.
  GC_general_register_disappearing_link(reinterpret_cast<void**>(&holders_of(owner_)),
                                        GC_base(this));
}

void Lease::leave() {
  if (hold_ == Hold::until_left || hold_ == Hold::shared) {
    CHRKANREN_ASSERT(holders_of(owner_) > 0);
    --holders_of(owner_);
  }
}

}  // namespace chrkanren
