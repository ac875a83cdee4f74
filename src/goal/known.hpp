// What the compiler works out about a site's slots.
#pragma once

#include "goal/form.hpp"
#include "term/table.hpp"

namespace chrkanren {

// The slots that have values at some point of the code.
class Known {
 public:
  explicit Known(std::size_t slot_count) : has_(slot_count) {}
  bool has(Slot slot) const { return has_[slot] != 0; }
  void add(Slot slot) {
    if (std::exchange(has_[slot], 1) == 0) added_.push_back(slot);
  }
  Slots among(const Slots& slots) const;

  // Calls `compile`, and then forgets the slots that it added.
  template <class Compile>
  auto tentatively(Compile compile) {
    const std::size_t before = added_.size();
    const auto result = compile();
    for (; added_.size() > before; added_.pop_back()) has_[added_.back()] = 0;
    return result;
  }

 private:
  Vec<std::uint8_t> has_;
  Vec<Slot> added_;
};

// The registers to save in order to run some code later, in no order.
using Live = std::span<const Slot>;
Live live_in(const Form& form, const Known& known);

// The live slots at each of a row of forms. Long lists are shared, and may keep some dead slots,
// so that a row takes linear time and space.
class Liveness {
 public:
  Liveness(Forms forms, const Known& known);

  // Before the form at `position`. Positions must not decrease from one call to the next.
  Live at(std::size_t position, const Known& known);
  // Those of the slots that some form after `position` uses.
  Slots used_after(std::size_t position, const Slots& slots) const;

 private:
  struct Use {
    std::size_t last = 0;
    bool is_listed = false;
  };
  Use& use_of(Slot slot) { return uses_[Word{slot} + 1]; }
  void list_known(const Form& form, const Known& known);

  Forms forms_;
  Table<Word, Use> uses_;
  Vec<Slot> listed_;
  std::size_t dead_ = 0;
  std::size_t position_ = 0;
};

// The slots whose values Scheme code gets to see when a term or a goal is evaluated.
Slots inspected_by_term(const Form& form);
Slots inspected_by_goal(const Source& source, const Form& form);

}  // namespace chrkanren
