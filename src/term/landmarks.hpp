// What a query has worked out about some parts of large terms.
#pragma once

#include "term/table.hpp"

namespace chrkanren {

// A traversal leaves a landmark wherever it has done enough work since those below, and later
// traversals stop there.
template <class Value>
class Landmarks {
 public:
  // In pairs.
  using Cost = std::uint32_t;
  static constexpr Cost spacing = 16;
  static Cost cost_of(Term compound) { return static_cast<Cost>((compound.arity() + 1) / 2); }

  // Starting afresh now and then lets go of terms that the query has finished with.
  void begin_traversal() {
    constexpr std::size_t always_kept = 1U << 19U;
    largest_ = std::max(largest_, std::exchange(latest_, 0));
    if (total_ <= always_kept + 8 * largest_) return;
    table_ = {};
    total_ = 0;
  }

  const Value* find(Term term) const { return table_.find(term); }
  void insert(Term term, const Value& value, Cost cost) {
    table_[term] = value;
    latest_ += cost;
    total_ += cost;
  }

 private:
  Table<Term, Value> table_;
  // Sums of costs: of all in the table, and of one traversal's.
  std::size_t total_ = 0;
  std::size_t latest_ = 0;
  std::size_t largest_ = 0;
};

}  // namespace chrkanren
