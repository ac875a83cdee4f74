// Writing instructions: what the passes of one compilation share.
#pragma once

#include "code/link.hpp"
#include "compiler/known.hpp"

namespace chrkanren {

// Successors that are still to be filled in.
using Exits = Vec<const Instruction**>;

inline void land(const Exits& exits, const Instruction* target) {
  for (const Instruction** exit : exits) *exit = target;
}

// Code that is being written. Its exits lead to whatever is added next.
class Block {
 public:
  Block() = default;
  Block(const Block&) = delete;
  Block& operator=(const Block&) = delete;

  bool is_empty() const { return entry_ == nullptr; }
  void add(Instruction& instruction) {
    land(exits_, &instruction);
    exits_ = {&instruction.next};
  }
  Exits take_exits() { return std::exchange(exits_, {}); }
  void join(const Exits& more) { exits_.insert(exits_.end(), more.begin(), more.end()); }
  // Gives the first instruction.
  const Instruction* end_with(const Instruction* last) {
    land(take_exits(), last);
    return entry_;
  }

 private:
  const Instruction* entry_ = nullptr;
  Exits exits_{&entry_};
};

class Emitter {
 public:
  Emitter(const Source& source, Dialect dialect, Known known, Slots inspected = {})
      : source(source),
        dialect(dialect),
        known(std::move(known)),
        inspected_(std::move(inspected)),
        register_count_(static_cast<Register>(source.slot_count())) {}

  const Source& source;
  const Dialect dialect;
  Known known;

  // Whether Scheme code gets to see the slot's value, and so could tell a bound variable from that.
  bool is_inspected(Slot slot) const { return std::ranges::binary_search(inspected_, slot); }

  // The instructions that follow belong to this goal.
  Point& begin(const Point& goal) {
    scratch_in_use_ = 0;
    return *(point_ = make<Point>(goal));
  }
  Point& begin(const Form& goal) { return begin({.live = live_in(goal, known), .form = &goal}); }

  // It belongs to the latest goal, unless `earlier` is given.
  Instruction& emit(Instruction instruction, const Point* earlier = nullptr) {
    instruction.point = earlier != nullptr ? earlier : point_;
    Instruction& made = *emitted_.emplace_back(make<Instruction>(instruction));
    if (instruction.point->start == nullptr) point_->start = &made;
    return made;
  }
  Instruction& emit(Block& block, const Instruction& instruction) {
    Instruction& made = emit(instruction);
    block.add(made);
    return made;
  }

  Register new_register() { return register_count_++; }
  // One that is free again at the next goal.
  Register scratch() {
    if (scratch_in_use_ == scratch_.size()) scratch_.push_back(new_register());
    return scratch_[scratch_in_use_++];
  }

  // Makes the code ready to run, and gives the number of its registers.
  std::size_t finish() {
    for (Instruction* each : emitted_) each->handler = handler_for(*each, dialect);
    return register_count_;
  }

  const Vec<Instruction*>& instructions() const { return emitted_; }

 private:
  Slots inspected_;
  Point* point_ = nullptr;
  Vec<Instruction*> emitted_;
  Register register_count_;
  Vec<Register> scratch_;
  std::size_t scratch_in_use_ = 0;
};

}  // namespace chrkanren
