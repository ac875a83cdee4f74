// Finds the partners that a comparison selects, by an ordered index.
#pragma once

#include "code/evaluator.hpp"
#include "rules/store/store.hpp"

namespace chrkanren {

// The candidates that joins have tried, or been spared, pay for keeping the indexes up to date. So
// an index that does not help costs a small part of the joins.
class RangeFinder {
 public:
  RangeFinder(Store& store, Evaluator& evaluator) : store_(store), evaluator_(evaluator) {}

  // The members of `bucket`, in its order, less some that the stage's guards would refuse. `key` is
  // the hash of what the stage knows, and `tries` the number of candidates so far.
  Chain narrowed(const PlannedOccurrence& planned, const Stage& stage, Bucket bucket, Hash key,
                 Steps tries);

 private:
  std::optional<Interval> interval_of(const Range& range);
  Term value_of(const Form& form);

  Store& store_;
  Evaluator& evaluator_;
  Steps spent_ = 0;
  Steps least_credit_ = 0;
};

}  // namespace chrkanren
