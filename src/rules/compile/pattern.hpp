// A head's arguments, compiled for matching.
#pragma once

#include "goal/evaluator.hpp"

namespace chrkanren {

// A constant, or else the contents of a register.
struct Operand {
  Term constant;
  Slot slot = 0;

  static Operand of(const Form& form) {
    return form.kind == Form::Kind::quote ? Operand{form.datum} : Operand{{}, form.index};
  }
  Term value(const Term* registers) const { return constant ? constant : registers[slot]; }
};

// Hands out registers above a rule's own, for values that one pattern or formula needs briefly.
class Temporaries {
 public:
  Temporaries(const Source& source, std::size_t& register_count)
      : next_(static_cast<Slot>(source.slot_count())), register_count_(register_count) {}

  Slot take() {
    register_count_ = std::max<std::size_t>(register_count_, next_ + 1);
    return next_++;
  }

 private:
  Slot next_;
  std::size_t& register_count_;
};

// Three flat passes: compare the arguments that are known, load the others, take those apart.
class Pattern {
 public:
  Pattern() = default;
  // The slots that it binds become known.
  Pattern(const Form& head, Known& known, Temporaries temporaries);

  bool matches_anything() const { return comparisons_.empty() && steps_.empty(); }

  // Binds rule variables only. A variable that is in the way counts as consulted.
  [[gnu::always_inline]] bool match(Evaluator& evaluator, const Term* arguments) const {
    Term* registers = evaluator.registers.data();
    for (const Comparison& each : comparisons_) {
      if (!same(evaluator, each.wanted.value(registers), arguments[each.argument])) return false;
    }
    for (const Load& each : loads_) registers[each.slot] = arguments[each.argument];
    return steps_.empty() || take_apart(evaluator);
  }
  // Likewise, but false also if it would take more than comparing words.
  [[gnu::always_inline]] bool match_plainly(Term* registers, const Term* arguments) const {
    for (const Comparison& each : comparisons_) {
      if (each.wanted.value(registers) != arguments[each.argument]) return false;
    }
    for (const Load& each : loads_) registers[each.slot] = arguments[each.argument];
    return steps_.empty();
  }

 private:
  struct Comparison {
    Operand wanted;
    std::uint32_t argument;
  };
  struct Load {
    Slot slot;
    std::uint32_t argument;
  };
  struct Step {
    enum class Kind : std::uint8_t {
      compare,      // `subject` with `other`
      split,        // the pair `subject` into `car` and `cdr`
      constructor,  // of `subject` must be that of `other`
      child         // number `cdr` of `subject` goes to `car`
    };
    Kind kind;
    Slot subject;
    Slot car = 0;
    Slot cdr = 0;
    Operand other{};
  };

  [[gnu::always_inline]] static bool same(Evaluator& evaluator, Term a, Term b) {
    if (a == b) return true;
    return !(a.is_unique() && b.is_unique()) && same_in_depth(evaluator, a, b);
  }
  static bool same_in_depth(Evaluator& evaluator, Term a, Term b);
  bool take_apart(Evaluator& evaluator) const;

  Vec<Comparison> comparisons_;
  Vec<Load> loads_;
  Vec<Step> steps_;
};

}  // namespace chrkanren
