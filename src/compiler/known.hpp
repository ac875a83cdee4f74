// What the compiler works out about a site's slots.
#pragma once

#include "code/instruction.hpp"
#include "term/table.hpp"

namespace chrkanren {

// The slots that have values at some point of the code, and the registers that hold them. A slot's
// home is the register of the same number, unless its value was already in another.
class Known {
 public:
  explicit Known(std::size_t slot_count) : homes_(slot_count, nowhere) {}

  bool has(Slot slot) const { return homes_[slot] != nowhere; }
  Register home(Slot slot) const { return homes_[slot]; }
  void add(Slot slot) { add(slot, slot); }
  void add(Slot slot, Register home) {
    if (has(slot)) return;
    homes_[slot] = home;
    added_.push_back(slot);
  }
  Slots among(const Slots& slots) const;

  // Calls `compile`, and then forgets the slots that it added.
  template <class Compile>
  auto tentatively(Compile compile) {
    const std::size_t before = added_.size();
    auto result = compile();
    for (; added_.size() > before; added_.pop_back()) homes_[added_.back()] = nowhere;
    return result;
  }

 private:
  static constexpr Register nowhere = ~Register{0};

  Vec<Register> homes_;
  Vec<Slot> added_;
};

Live live_in(const Form& form, const Known& known);
Live also_live(Live live, std::span<const Register> more);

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
  Vec<Register> homes_;  // of those
  std::size_t dead_ = 0;
  std::size_t position_ = 0;
};

// The slots whose values Scheme code gets to see when a term or a goal is evaluated.
Slots inspected_by_term(const Form& form);
Slots inspected_by_goal(const Source& source, const Form& form);

}  // namespace chrkanren
