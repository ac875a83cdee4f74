// Facts, tabled relations, and the goals that look at the search.
#include "tables/tables.hpp"

#include "meta/inspection.hpp"
#include "primitives.hpp"
#include "tables/facts.hpp"

namespace chrkanren::guile {
namespace {

SCM make_facts_relation(SCM name, SCM width, SCM rows) {
  return wrap(make_facts(Term(name), scm_to_size_t(width), Term(rows)));
}

// `preference` is min, max or #f.
SCM make_tabled_relation(SCM body, SCM preference, SCM compared, SCM surroundings) {
  Tabled description{&unwrap<Operator>(body, "relation"), Preference::all, scm_to_size_t(compared),
                     Extent::current() != nullptr ? Term(surroundings) : Term()};
  if (scm_is_true(preference)) {
    description.preference =
        Term(preference) == Term::symbol("min") ? Preference::least : Preference::greatest;
  }
  return wrap(make_tabled(description));
}

}  // namespace

void define_table_primitives() {
  define("make-facts", make_facts_relation);
  define("make-tabled", make_tabled_relation);
  for (const Operator* primitive : inspection_primitives()) {
    export_value(primitive->name, Term::object(primitive));
  }
}

}  // namespace chrkanren::guile
