// Counts a branch's turns, so that it need not stop at every suspension.
//
// A stream that suspends n times and then does something is the same stream whenever that is worked
// out. So a branch runs ahead for a few turns, as long as nobody could notice; and with no other
// branch to give the turns to, for as long as it likes.
#pragma once

#include "code/instruction.hpp"
#include "state/extent.hpp"
#include "term/traversal.hpp"

namespace chrkanren {

// The calls and firings since a branch last suspended. One that does too many is made to suspend.
class Work {
 public:
  // Calls get much more room than firings, so that `defrel` keeps the order that it has without.
  static constexpr Steps in_a_turn = 1 << 16;
  static constexpr Steps of_a_firing = in_a_turn >> 8;

  void begin(Steps limit) {
    limit_ = limit;
    restart();
    if (until_review_ > limit) mark_ = until_review_ = limit;
  }
  void restart() { mark_ = until_review_; }
  Steps done() const { return mark_ - until_review_; }
  bool is_too_much() const { return done() >= limit_; }

  // If this returns false, the caller must `review`.
  [[gnu::always_inline]] bool add(Steps amount) { return (until_review_ -= amount) > 0; }
  // Work costs fuel, whether or not the branch suspends. Says whether the branch may go on.
  bool review(Meter& meter) {
    constexpr Steps in_a_step = 1024;
    const Steps so_far = done();
    if (limit_ == in_a_turn) meter.spend(between_reviews / in_a_step);
    until_review_ = std::clamp<Steps>(limit_ - so_far, 1, between_reviews);
    mark_ = so_far + until_review_;
    return so_far < limit_;
  }

 private:
  static constexpr Steps between_reviews = 4096;

  Steps until_review_ = between_reviews;
  Steps mark_ = until_review_;
  Steps limit_ = in_a_turn;
};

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
    work_.begin(is_depth_first() ? depth_first_work : Work::in_a_turn);
    firing_cost_ = is_depth_first() ? 1 : Work::of_a_firing;
  }
  // The same turn goes on after the scheduler has changed the stream.
  void go_on(Company company, Delay allowance) {
    company_ = company;
    allowance_ = allowance;
    passed_ = 0;
    forget_doomed();
  }

  // The turns that the stream owes before it reaches the branch's present point.
  Delay passed() const { return passed_; }
  bool is_ahead() const { return passed_ > 0; }
  bool is_depth_first() const { return company_ == Company::depth_first; }
  // Outermost first.
  std::span<const Doomed> doomed() const { return doomed_.items(); }
  Delay doomed_turns() const { return doomed_turns_; }

  [[gnu::always_inline]] void suspend(Delay turns) {
    if (turns > 0 && !is_depth_first()) pass(turns);
  }
  // The same for a branch that is known to suspend, and not to be depth first.
  [[gnu::always_inline]] void pass(Delay turns) {
    give_way(turns);
    work_.restart();
  }
  // The same, if it is alone and that ends every doomed clause. Otherwise it does nothing.
  [[gnu::always_inline]] bool pass_alone(Delay turns) {
    if (company_ != Company::alone || turns < doomed_turns_) return false;
    forget_doomed();
    work_.restart();
    return true;
  }
  // For a branch that is about to stop.
  [[gnu::always_inline]] void give_way(Delay turns) {
    if (doomed_turns_ > 0) turns = alternate_with_doomed(turns);
    if (company_ == Company::others) passed_ += turns;
  }
  // After suspensions. A lone branch's are steps of the search, though no stream shows them.
  [[gnu::always_inline]] bool may_go_on() {
    return company_ == Company::others ? passed_ <= allowance_ : extent_.spend_and_go_on();
  }

  bool has_room_for_doomed() const { return !doomed_.is_full(); }
  void make_room_for_doomed() { doomed_.make_room(); }
  void add_doomed(Level level, Delay turns) {
    doomed_.push_within_room({level, turns});
    doomed_turns_ += turns;
  }
  // An answer leaves the bind at `level`, and the clauses inside that bind become its sibling.
  [[gnu::always_inline]] void leave(Level level) {
    if (doomed_turns_ == 0 || doomed_.top().level < level) return;
    Delay turns = doomed_.pop().turns;
    while (!doomed_.empty() && doomed_.top().level >= level) turns += doomed_.pop().turns;
    doomed_.push_within_room({level - 1, turns});
  }
  // Forgets the clauses inside the bind at `level`, and gives their turns.
  [[gnu::always_inline]] Delay take_doomed(Level level) {
    Delay turns = 0;
    while (!doomed_.empty() && doomed_.top().level >= level) turns += doomed_.pop().turns;
    doomed_turns_ -= turns;
    return turns;
  }

  // A branch that does not suspend by itself is made to, when these return false.
  [[gnu::always_inline]] bool count_call() { return work_.add(1) || review_work(); }
  // The two halves of `count_call`, for a caller that keeps the second out of its way.
  [[gnu::always_inline]] bool count_call_quickly() { return work_.add(1); }
  [[gnu::always_inline]] bool count_firing_quickly() { return work_.add(firing_cost_); }
  [[gnu::noinline]] bool review_work() { return work_.review(extent_); }
  bool has_overrun() const { return work_.is_too_much(); }
  Steps firings() const { return work_.done() / firing_cost_; }

  // Calls and backtracks in a turn of a depth-first search.
  static constexpr Steps depth_first_work = 64;

 private:
  void forget_doomed() {
    doomed_.truncate(0);
    doomed_turns_ = 0;
  }
  // Each ⊕ gives its other side a turn for each that the branch's side takes.
  [[gnu::always_inline]] Delay alternate_with_doomed(Delay turns) {
    Doomed* const outermost = doomed_.items().data();
    Doomed* each = &doomed_.top();
    do {
      const Delay taken = std::min(turns, each->turns);
      turns += taken;
      doomed_turns_ -= taken;
      if ((each->turns -= taken) > 0) continue;
      for (Doomed* later = each; later != &doomed_.top(); ++later) {
        // The barrier keeps this short loop from becoming a call of `memmove`.
        *later = later[1];
        std::atomic_signal_fence(std::memory_order_seq_cst);
      }
      doomed_.pop();
    } while (each-- != outermost);
    return turns;
  }

  Extent& extent_;
  Company company_ = Company::others;
  Delay allowance_ = 0;
  Delay passed_ = 0;
  Work work_;
  Steps firing_cost_ = 1;
  Stack<Doomed, 8> doomed_;
  Delay doomed_turns_ = 0;
};

}  // namespace chrkanren
