// Picks the occurrences worth trying, by the constant or constructor at one place in the arguments.
#pragma once

#include "rules/compile/rule.hpp"

namespace chrkanren {

// An occurrence's place in its plan.
using Ordinal = std::uint32_t;

// Two ascending lists of ordinals, merged as they are read: those that take any term, and those
// that ask for the one in hand.
class Candidates {
 public:
  static constexpr Ordinal none = ~Ordinal{0};

  struct Links {
    Ordinal next = none;  // in its own list
    Ordinal next_general = none;
  };

  Candidates(const Links* links, Ordinal general, Ordinal specific)
      : links_(links), general_(general), specific_(specific) {}

  [[gnu::always_inline]] Ordinal next() {
    if (general_ < specific_) return std::exchange(general_, links_[general_].next);
    return specific_ == none ? none : std::exchange(specific_, links_[specific_].next);
  }

  void skip_through(Ordinal last) {
    general_ = links_[last].next_general;
    if (specific_ <= last && links_[last].next != general_) specific_ = links_[last].next;
    while (specific_ <= last) specific_ = links_[specific_].next;
  }

 private:
  const Links* links_;
  Ordinal general_;
  Ordinal specific_;
};

class Dispatch {
 public:
  Dispatch() = default;
  Dispatch(std::span<const Occurrence* const> occurrences, bool optimize);

  // Adds to `blockers`, if given, the variable that kept it from choosing.
  Candidates select(const Substitution& substitution, Terms arguments, Vec<Term>* blockers) const {
    return {links_.data(), first_general_,
            path_.empty() ? Candidates::none : specific(substitution, arguments, blockers)};
  }

  // A head's constant may be mutated between queries.
  bool may_go_stale() const { return !assumptions_.empty(); }
  bool is_current() const;

 private:
  struct Assumption {
    const Form* head;
    Word symbol;
  };

  Ordinal specific(const Substitution& substitution, Terms arguments, Vec<Term>* blockers) const;

  Path path_;
  Vec<Candidates::Links> links_;
  Ordinal first_general_ = Candidates::none;
  Table<Word, Ordinal> first_by_symbol_;
  Vec<Assumption> assumptions_;
};

}  // namespace chrkanren
