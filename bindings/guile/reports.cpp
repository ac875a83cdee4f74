// What the report of an error needs to know about the queries that are running.
#include "answer/backtrace.hpp"
#include "primitives.hpp"

namespace chrkanren::guile {
namespace {

// One for each query in this thread, innermost first.
SCM query_backtraces(SCM unbound) {
  Vec<Term> backtraces;
  for (const Extent* extent = Extent::current(); extent != nullptr; extent = extent->enclosing()) {
    if (extent->search() == nullptr) continue;
    backtraces.push_back(backtrace_of(*extent->search(), Term(std::exchange(unbound, SCM_BOOL_F))));
  }
  return list_of(backtraces).scm();
}

SCM is_goal(SCM value) { return scm_from_bool(Term(value).as<Goal>() != nullptr); }

}  // namespace

void define_report_primitives() {
  define("query-backtraces", query_backtraces);
  define("goal?", is_goal);
}

}  // namespace chrkanren::guile
