// A running query as Scheme sees it: its entries, its calls into Scheme and its variables.
#pragma once

#include "limits/meter.hpp"
#include "state/owners.hpp"
#include "term/landmarks.hpp"
#include "term/table.hpp"

namespace chrkanren {

class Search;
class Surveyor;

class Substitution;

class Extent : public Meter {
 public:
  // The innermost query that is running in this thread, if any.
  static Extent* current() { return static_cast<Extent*>(Meter::current()); }
  // The branch that it is running, for Scheme code to read.
  static const Substitution* running_branch();
  const Substitution* exchange_running_branch(const Substitution* branch) {
    return std::exchange(running_branch_, branch);
  }
  // Of the thread in which it last ran. Asking the thread itself is slower.
  Heap& heap() const { return *heap_; }

  // Runs `body` with this as the current extent. A lazy query enters once for each answer. It is an
  // error to enter one that is running.
  template <class Body>
  Term enter(Lifetime lifetime, Body body) {
    begin(lifetime);
    const Term result = body();
    scm_dynwind_end();
    return result;
  }
  // Tells this entry from all others in its thread.
  using Entry = std::uintptr_t;
  Entry entry() const { return entry_; }

  // None, until it has been entered.
  Owner owner() const { return lease_.owner(); }
  const Lease& lease() const { return lease_; }
  const Extent* enclosing() const { return static_cast<const Extent*>(Meter::enclosing()); }

  // Calls Scheme code that the user promises has no effects.
  Term ask(Term procedure, Terms arguments);
  // Calls Scheme code that may assign to variables.
  Term call(Term procedure, Terms arguments) {
    ++epoch_;
    return ask(procedure, arguments);
  }
  // A Scheme variable that was read in this epoch still has the same value.
  using Epoch = std::uint64_t;
  Epoch epoch() const { return epoch_; }
  static std::uint64_t calls_in_this_thread();

  // What has been learnt about large terms, once there has been one.
  Surveyor*& surveyor() { return surveyor_; }
  Landmarks<Hash>& hashes() { return hashes_; }

  // The query's innermost search, from which an error's report starts.
  Search*& search() { return search_; }
  const Search* search() const { return search_; }

  // Another query's variable is read as a variable of our own, which no branch has bound yet.
  Term stand_in(Term foreign);

 private:
  void begin(Lifetime lifetime);
  void leave();

  const Substitution* running_branch_ = nullptr;
  Heap* heap_ = &Heap::current();

  Lease lease_;
  std::atomic<bool> is_running_ = false;
  Entry entry_ = 0;
  Epoch epoch_ = 1;
  Surveyor* surveyor_ = nullptr;
  Search* search_ = nullptr;
  Landmarks<Hash> hashes_;
  Table<Term, Term> stand_ins_;
};

}  // namespace chrkanren
