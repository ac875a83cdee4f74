// The engine's optimisations. Each can be switched off alone, to test it or to measure it, and
// none changes the answers of a query or the order of its firings.
#pragma once

#include <cstdint>
#include <string_view>

namespace chrkanren {

// X(name in C++, name in Scheme). docs/architecture.md gives the gain of each.
#define CHRKANREN_TECHNIQUES(X)               \
  X(decision_trees, "decision-trees")         \
  X(superinstructions, "superinstructions")   \
  X(local_attempts, "local-attempts")         \
  X(native_procedures, "native-procedures")   \
  X(running_ahead, "running-ahead")           \
  X(lookahead, "lookahead")                   \
  X(loans, "loans")                           \
                                              \
  X(occurrence_pruning, "occurrence-pruning") \
  X(late_storage, "late-storage")             \
  X(store_indexes, "store-indexes")           \
  X(structure_indexes, "structure-indexes")   \
  X(ordered_indexes, "ordered-indexes")       \
  X(lookouts, "lookouts")                     \
  X(trailing, "trailing")                     \
                                              \
  X(fact_indexes, "fact-indexes")             \
  X(projections, "projections")               \
  X(delayed_consumers, "delayed-consumers")   \
  X(best_first, "best-first")

enum class Technique : std::uint8_t {
#define CHRKANREN_ENUMERATOR(name, text) name,
  CHRKANREN_TECHNIQUES(CHRKANREN_ENUMERATOR)
#undef CHRKANREN_ENUMERATOR
};

inline constexpr std::string_view technique_names[] = {
#define CHRKANREN_NAME(name, text) text,
    CHRKANREN_TECHNIQUES(CHRKANREN_NAME)
#undef CHRKANREN_NAME
};

// A set of techniques.
class Techniques {
 public:
  static Techniques all() { return Techniques(~Bits{0}); }
  static Techniques none() { return Techniques(0); }
  bool has(Technique technique) const { return (bits_ & bit(technique)) != 0; }
  Techniques without(Technique technique) const { return Techniques(bits_ & ~bit(technique)); }
  friend bool operator==(Techniques, Techniques) = default;

 private:
  using Bits = std::uint32_t;
  explicit Techniques(Bits bits) : bits_(bits) {}
  static Bits bit(Technique technique) { return Bits{1} << static_cast<unsigned>(technique); }

  Bits bits_;
};

}  // namespace chrkanren
