// A running query as Scheme sees it: its calls into Scheme, its interrupts and its limits.
#pragma once

#include "term/landmarks.hpp"
#include "term/limits.hpp"
#include "term/table.hpp"
#include "term/variable.hpp"

namespace chrkanren {

class Search;
class Surveyor;

class Substitution;

class Extent {
 public:
  Extent();

  // The innermost query that is running in this thread, if any.
  static Extent* current();
  // The branch that it is running, for Scheme code to read.
  static const Substitution* running_branch();
  const Substitution* exchange_running_branch(const Substitution* branch) {
    return std::exchange(running_branch_, branch);
  }
  // Of the thread in which it last ran. Asking the thread itself is slower.
  Heap& heap() const { return *heap_; }

  // Runs `body` with this as the current extent. A lazy query enters once for each answer.
  template <class Body>
  Term enter(Body body) {
    begin();
    const Term result = body();
    end();
    return result;
  }

  Owner owner() const { return owner_; }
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

  // What has been learnt about large terms, once there has been one.
  Surveyor*& surveyor() { return surveyor_; }
  Landmarks<Hash>& hashes() { return hashes_; }

  // The query's innermost search, from which an error's report starts.
  Search*& search() { return search_; }
  const Search* search() const { return search_; }

  // Another query's variable is read as a variable of our own, which no branch has bound yet.
  Term stand_in(Term foreign);

 private:
  void begin();
  void end();
  void settle();

  const Substitution* running_branch_ = nullptr;
  Heap* heap_ = &Heap::current();

  Owner owner_;
  Extent* enclosing_ = nullptr;
  Limits* limits_ = nullptr;
  Steps fuel_ = 0;
  Steps granted_ = 0;
  Epoch epoch_ = 1;
  std::uint64_t awaited_call_ = 0;
  Vec<Term> answers_;
  Surveyor* surveyor_ = nullptr;
  Search* search_ = nullptr;
  Landmarks<Hash> hashes_;
  Table<Term, Term> stand_ins_;
};

}  // namespace chrkanren
