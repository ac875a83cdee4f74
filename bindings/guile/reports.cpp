// What the report of an error needs to know about the queries that are running.
#include "answer/backtrace.hpp"
#include "primitives.hpp"

namespace chrkanren::guile {
namespace {

// (entry . backtrace) for each query in this thread, innermost first.
SCM query_backtraces(SCM unbound) {
  Vec<Term> backtraces;
  for (const Extent* extent = Extent::current(); extent != nullptr; extent = extent->enclosing()) {
    if (extent->search() == nullptr) continue;
    const Term entry = Term::fixnum(static_cast<Fixnum>(extent->entry()));
    const Term name(std::exchange(unbound, SCM_BOOL_F));
    backtraces.push_back(cons(entry, backtrace_of(*extent->search(), name)));
  }
  return list_of(backtraces).scm();
}

SCM is_inside_query() { return scm_from_bool(Extent::current() != nullptr); }

SCM is_goal(SCM value) { return scm_from_bool(Term(value).as<Goal>() != nullptr); }

}  // namespace

void define_report_primitives() {
  define("query-backtraces", query_backtraces);
  define("inside-query?", is_inside_query);
  define("goal?", is_goal);
}

}  // namespace chrkanren::guile
