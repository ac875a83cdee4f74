// Counts a branch's turns, so that it need not stop at every suspension.
//
// A stream that suspends n times and then does something is the same stream whenever that is worked
// out. So a branch runs ahead for a few turns, as long as nobody could notice; and with no other
// branch to give the turns to, for as long as it likes.
#pragma once

#include "code/instruction.hpp"
#include "state/extent.hpp"

namespace chrkanren {

class Pace {
 public:
  enum class Company : std::uint8_t {
    others,      // it takes turns with other branches
    alone,       // nothing else could run
    depth_first  // its suspensions mean nothing
  };

  // Clauses that are known to fail, but are still owed their turns: the running branch ⊕ a stream
  // that suspends `turns` times and is empty. `level` is that of the continuation which they share.
  struct Doomed {
    Level level;
    Delay turns;
  };

  explicit Pace(Extent& extent) : extent_(extent) {}

  // `allowance` is how many turns may pass before the branch must stop.
  void begin(Company company, Delay allowance) {
    go_on(company, allowance);
    if (firing_cost_ > 1) extent_.spend(take_work());
    const bool is_depth_first = company == Company::depth_first;
    work_left_ = is_depth_first ? depth_first_work : work_in_a_turn;
    firing_cost_ = is_depth_first ? 1 : work_in_a_turn / firings_in_a_turn;
  }
  // The same turn goes on after the scheduler has changed the stream.
  void go_on(Company company, Delay allowance) {
    company_ = company;
    allowance_ = allowance;
    passed_ = 0;
    doomed_.truncate(0);
  }

  // The turns that the stream owes before it reaches the branch's present point.
  Delay passed() const { return company_ == Company::others ? passed_ : 0; }
  bool is_ahead() const { return passed() > 0; }
  bool is_depth_first() const { return company_ == Company::depth_first; }
  // Outermost first.
  std::span<const Doomed> doomed() const { return doomed_.items(); }
  Delay doomed_turns() const {
    Delay sum = 0;
    for (const Doomed& each : doomed()) sum += each.turns;
    return sum;
  }

  [[gnu::always_inline]] void suspend(Delay turns) {
    if (turns == 0 || is_depth_first()) return;
    give_way(turns);
    extent_.spend(take_work());
  }
  // The same followed by `may_go_on`, where that is all that they would come to.
  [[gnu::always_inline]] bool passes_unnoticed() {
    if (company_ != Company::alone || !doomed_.empty()) return false;
    extent_.spend(take_work());
    return extent_.spend_if_some_is_left();
  }
  // For a branch that is about to stop.
  [[gnu::always_inline]] void give_way(Delay turns) {
    if (!doomed_.empty()) [[unlikely]] {
      turns = alternate_with_doomed(turns);
    }
    passed_ += turns;
  }
  void add_doomed(Level level, Delay turns) {
    if (turns > 0 && !is_depth_first()) doomed_.push({level, turns});
  }
  // An answer leaves the bind at `level`, and the clauses inside that bind become its sibling.
  [[gnu::always_inline]] void leave(Level level) {
    if (const Delay turns = take_doomed(level); turns > 0) doomed_.push({level - 1, turns});
  }
  // Forgets the clauses inside the bind at `level`, and gives their turns.
  [[gnu::always_inline]] Delay take_doomed(Level level) {
    Delay turns = 0;
    while (!doomed_.empty() && doomed_.top().level >= level) turns += doomed_.pop().turns;
    return turns;
  }

  // After suspensions. A lone branch's are steps of the search, though no stream shows them.
  [[gnu::always_inline]] bool may_go_on() {
    return passed_ <= allowance_ && (company_ != Company::alone || extent_.spend_and_go_on());
  }

  // A branch that does not suspend by itself is made to, when these return false.
  [[gnu::always_inline]] bool count_call() { return --work_left_ > 0; }
  bool count_firing() { return (work_left_ -= firing_cost_) > 0; }
  bool has_overrun() const { return work_left_ <= 0; }
  Steps firings() const { return (work_in_a_turn - work_left_) / firing_cost_; }

  // Calls and backtracks in a turn of a depth-first search.
  static constexpr Steps depth_first_work = 64;

 private:
  // Calls get much more room than firings, so that `defrel` keeps the order that it has without.
  static constexpr Steps work_in_a_turn = 1 << 16;
  static constexpr Steps firings_in_a_turn = 1 << 8;

  // Calls between suspensions cost fuel too, a step for each thousand.
  [[gnu::always_inline]] Steps take_work() {
    return (work_in_a_turn - std::exchange(work_left_, work_in_a_turn)) >> 10U;
  }

  // Each ⊕ gives its other side a turn for each that the branch's side takes.
  [[gnu::always_inline]] Delay alternate_with_doomed(Delay turns) {
    if (doomed_.size() > 1) return alternate_with_several(turns);
    const Delay taken = std::min(turns, doomed_.top().turns);
    if ((doomed_.top().turns -= taken) == 0) doomed_.pop();
    return turns + taken;
  }
  [[gnu::noinline]] Delay alternate_with_several(Delay turns) {
    const std::span<Doomed> all = doomed_.items();
    for (std::size_t i = all.size(); i-- > 0;) {
      const Delay taken = std::min(turns, all[i].turns);
      all[i].turns -= taken;
      turns += taken;
    }
    std::size_t kept = 0;
    for (const Doomed each : all) {
      if (each.turns > 0) all[kept++] = each;
    }
    doomed_.truncate(kept);
    return turns;
  }

  Extent& extent_;
  Company company_ = Company::others;
  Delay allowance_ = 0;
  Delay passed_ = 0;
  Steps work_left_ = work_in_a_turn;
  Steps firing_cost_ = 1;
  Stack<Doomed, 8> doomed_;
};

}  // namespace chrkanren
