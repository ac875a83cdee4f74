// What a branch does with an answer. The paper's binds, s >= g and ↻ s, are not nodes of the
// stream: the branches inside one share a continuation. So a chain of binds costs a step nothing.
#pragma once

#include "rules/propagate/propagator.hpp"

namespace chrkanren {

// `level` counts the binds that it and those behind it stand for.
// Followed in memory by registers, or by the partners of a match.
struct Continuation {
  enum class Kind : std::uint8_t { code, reify, answer, errand, wake, demons, propagation, cycle };

  struct Code {
    const Instruction* instruction;
    Link* link;
  };
  struct Active {
    Constraint* constraint;
    Ordinal occurrence;
    std::uint32_t partner_count;
  };

  Continuation* next;
  Level level;
  Enclosure enclosure;  // of whatever runs while this waits
  Kind kind;
  Errand::Kind errand;
  Heap::SizeClass size_class;
  union {
    Code code;
    Active active;
    TermPair terms{};
  };

  static constexpr std::size_t words_in_a_cursor = sizeof(Cursor) / sizeof(Word);
  static std::size_t size(std::size_t trailing_words) {
    return sizeof(Continuation) + trailing_words * sizeof(Word);
  }
};

// One branch's list of continuations. Those that no other branch shares are recycled, so that a
// call leaves no garbage.
class Continuations {
 public:
  Continuation* top = &outermost;

  Level level() const { return top->level; }
  Enclosure enclosure() const { return top->enclosure; }

  // The scheduler says up to which level other branches share the list.
  void share_up_to(Level level) { shared_level_ = level; }
  Level shared_level() const { return shared_level_; }
  bool top_is_shared() const { return top->level <= shared_level_; }
  // For a search whose continuations may also be held by something that the scheduler cannot see.
  void keep_all() { recycles_ = false; }

  [[gnu::always_inline]] Continuation& push(Continuation::Kind kind, Level levels,
                                            std::size_t trailing_words = 0,
                                            Heap& heap = Heap::current()) {
    return push_in(Heap::reuse(Continuation::size(trailing_words), heap), kind, levels,
                   trailing_words);
  }
  [[gnu::always_inline]] Continuation& push_in(std::byte* memory, Continuation::Kind kind,
                                               Level levels, std::size_t trailing_words) {
    auto* made = reinterpret_cast<Continuation*>(memory);
    Continuation* next = top;
    made->next = next;
    made->level = next->level + levels;
    made->enclosure = next->enclosure;
    made->size_class = Heap::class_of(Continuation::size(trailing_words));
    made->kind = kind;
    return *(top = made);
  }
  void push(const Errand& errand) {
    Continuation& made = push(Continuation::Kind::errand, 1);
    made.errand = errand.kind;
    made.terms = errand.terms;
  }
  void enclose_in(Enclosure enclosure) const { top->enclosure = top->enclosure | enclosure; }

  Continuation& pop() {
    CHRKANREN_ASSERT(top != &outermost && top->level >= top->next->level);
    return *std::exchange(top, top->next);
  }
  // For one that has been popped and read, and was not shared.
  [[gnu::always_inline]] void recycle(Continuation& own, Heap& heap = Heap::current()) const {
    if (recycles_) heap.recycle(&own, own.size_class);
  }
  void abandon() {
    while (!top_is_shared()) recycle(pop());
  }

 private:
  static inline Continuation outermost{};

  Level shared_level_ = 0;
  bool recycles_ = true;
};

}  // namespace chrkanren
