// A running query as Scheme sees it: its calls into Scheme, its interrupts and its limits.
#pragma once

#include "term/landmarks.hpp"
#include "term/limits.hpp"
#include "term/owners.hpp"
#include "term/table.hpp"
#include "term/watchdog.hpp"

namespace chrkanren {

class Search;
class Surveyor;

class Substitution;

class Extent {
 public:
  static void initialize();

  // The innermost query that is running in this thread, if any.
  static Extent* current();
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
  const Extent* enclosing() const { return enclosing_; }

  // What a limit's exception carries.
  Vec<Term>& answers() { return answers_; }
  const Vec<Term>& answers() const { return answers_; }
  bool is_limited() const { return limits_ != nullptr; }

  // Calls Scheme code that the user promises has no effects.
  Term ask(Term procedure, Terms arguments);
  // Calls Scheme code that may assign to variables.
  Term call(Term procedure, Terms arguments) {
    ++epoch_;
    return ask(procedure, arguments);
  }
  // For a function of libguile's that may run Scheme code: a method, a printer or an async.
  template <class Call>
  static SCM in_scheme(Call call) {
    Extent* extent = current();
    return extent != nullptr ? extent->once(call) : call();
  }
  // A Scheme variable that was read in this epoch still has the same value.
  using Epoch = std::uint64_t;
  Epoch epoch() const { return epoch_; }
  static std::uint64_t calls_in_this_thread();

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

  // What has been learnt about large terms, once there has been one.
  Surveyor*& surveyor() { return surveyor_; }
  Landmarks<Hash>& hashes() { return hashes_; }

  // The query's innermost search, from which an error's report starts.
  Search*& search() { return search_; }
  const Search* search() const { return search_; }

  // Another query's variable is read as a variable of our own, which no branch has bound yet.
  Term stand_in(Term foreign);

 private:
  static void add_work(std::size_t items);
  static void run_asyncs();
  void begin(Lifetime lifetime);
  void leave();
  void settle();
  // What the watchdog's async does.
  void interrupt();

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
  Ticket awaited() const { return awaited_.load(std::memory_order_relaxed); }
  void await(Ticket ticket) { awaited_.store(ticket, std::memory_order_relaxed); }
  [[noreturn]] void refuse_return() const;

  const Substitution* running_branch_ = nullptr;
  Heap* heap_ = &Heap::current();

  Lease lease_;
  std::atomic<bool> is_running_ = false;
  Entry entry_ = 0;
  Extent* enclosing_ = nullptr;
  Limits* limits_ = nullptr;
  Steps fuel_ = 0;
  Steps granted_ = 0;
  Epoch epoch_ = 1;
  Ticket tickets_ = 0;
  std::atomic<Ticket> awaited_ = 0;
  Watch* watch_ = nullptr;
  Limits::Breach breach_;             // that interrupted the awaited call
  std::size_t loading_at_entry_ = 0;  // how many modules Guile was loading
  Vec<Term> answers_;
  Surveyor* surveyor_ = nullptr;
  Search* search_ = nullptr;
  Landmarks<Hash> hashes_;
  Table<Term, Term> stand_ins_;
};

}  // namespace chrkanren
