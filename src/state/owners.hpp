// Gives each query the number by which it tells its own variables from those of other queries.
#pragma once

#include "term/variable.hpp"

namespace chrkanren {

enum class Lifetime : std::uint8_t {
  one_entry,  // the query is entered once
  telling,    // likewise, but a store will keep its variables
  resumable   // it may be entered again for as long as it is reachable
};

// A query's hold on its owner number. No other query in any thread gets that number meanwhile, with
// one exception: when thousands of resumable queries are alive, further ones share a few numbers
// among themselves, each taking one whose queries are not running just then.
class Lease {
 public:
  Owner owner() const { return owner_; }

  // The query starts to run, or runs again. A resumable one must be in the collected heap.
  void enter(Lifetime lifetime);
  void leave();

  // For a query that has filled the heap and cannot go on. The collector keeps stale pointers into
  // a full heap, and one of them would keep all the variables that constraints link. So this takes
  // the constraints off the query's variables.
  void unlink_variables() const;

 private:
  enum class Hold : std::uint8_t { none, until_left, until_collected, shared };

  void acquire_resumable();

  Owner owner_ = Owner::none;
  Hold hold_ = Hold::none;
};

}  // namespace chrkanren
