// Questions about `==` under the user's rules: search for what it would do, and keep none of it.
#pragma once

#include "search/search.hpp"

namespace chrkanren {

// A search within `parent`'s current branch, which must not change while the trial lasts.
class Trial {
 public:
  enum class Ending : std::uint8_t { at_once, after_reifying };

  // `budget` counts steps and firings.
  Trial(Branch& parent, const State& start, std::span<const Errand> goals, Steps budget,
        Unifier::Freeze* freeze = nullptr, Ending ending = Ending::at_once);

  // `suspended` once the budget is spent.
  Search::Outcome next_answer();
  State answer() { return machine_.branch.state(); }

 private:
  Machine machine_;
  Search search_{machine_, Search::turn_by_turn};
  Steps budget_;
};

class Judge {
 public:
  explicit Judge(Branch& branch) : branch_(branch) {}

  // What the machine calls to have these questions answered.
  static Arbiter& arbiter();

  // On the conjunction of the equations.
  Verdict verdict(std::span<const TermPair> equations, Steps budget);
  // False only if the terms cannot be equal.
  bool may_be_equal(TermPair terms);
  // Whether a disequality that waits has become false through constraints, with no binding.
  bool finds_violation();
  // True only if values for the variables `hidden` can always be chosen to make the terms differ.
  bool can_separate(TermPair terms, Terms hidden);

 private:
  Verdict verdict(TermPair equation, Steps budget);
  Verdict verdict_alone(TermPair ground, Steps budget);
  bool holds_in_other_cases(TermPair equation, std::span<const TermPair> assumed, Steps budget);

  Branch& branch_;
};

}  // namespace chrkanren
