// Picks the occurrences worth trying, by the constant or constructor at one place in the arguments.
#pragma once

#include "rules/compile/rule.hpp"

namespace chrkanren {

// An occurrence's place in its plan.
using Ordinal = std::uint32_t;

// Two ascending runs of ordinals, merged as they are read.
class Candidates {
 public:
  using Run = std::span<const Ordinal>;
  static constexpr Ordinal none = ~Ordinal{0};

  Candidates(Run general, Run specific) : general_(general), specific_(specific) {}

  Ordinal next() {
    const bool is_general = specific_.empty() || (!general_.empty() && general_[0] < specific_[0]);
    Run& run = is_general ? general_ : specific_;
    return run.empty() ? none : std::exchange(run, run.subspan(1))[0];
  }
  void skip_through(Ordinal last) {
    // Most often the general run is every ordinal.
    if (specific_.empty() && last < general_.size() && general_[last] == last) {
      general_ = general_.subspan(last + 1);
      return;
    }
    general_ = {std::ranges::upper_bound(general_, last), general_.end()};
    specific_ = {std::ranges::upper_bound(specific_, last), specific_.end()};
  }

 private:
  Run general_;
  Run specific_;
};

class Dispatch {
 public:
  Dispatch() = default;
  Dispatch(std::span<const Occurrence* const> occurrences, bool optimize);

  // Adds to `blockers`, if given, the variable that kept it from choosing.
  Candidates select(const Substitution& substitution, Terms arguments, Vec<Term>* blockers) const {
    return {general_,
            path_.empty() ? Candidates::Run() : specific(substitution, arguments, blockers)};
  }

  // A head's constant may be mutated between queries.
  bool may_go_stale() const { return !assumptions_.empty(); }
  bool is_current() const;

 private:
  struct Assumption {
    const Form* head;
    Word symbol;
  };

  Candidates::Run specific(const Substitution& substitution, Terms arguments,
                           Vec<Term>* blockers) const;

  Path path_;
  Vec<Ordinal> general_;
  Table<Word, Vec<Ordinal>> by_symbol_;
  Vec<Assumption> assumptions_;
};

}  // namespace chrkanren
