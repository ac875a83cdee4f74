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

// `preference` is min, max or #f. For the last two, see `AnswerPolicy`.
SCM make_tabled_relation(SCM body, SCM preference, SCM compared, SCM surroundings, SCM solvable,
                         SCM unbeaten) {
  const Operator& relation = unwrap<Operator>(body, "relation");
  AnswerPolicy policy{relation.name, Preference::all, Term(solvable), Term(unbeaten)};
  if (scm_is_true(preference)) {
    policy.preference =
        Term(preference) == Term::symbol("min") ? Preference::least : Preference::greatest;
  }
  return wrap(make_tabled({&relation, policy, scm_to_size_t(compared),
                           Extent::current() != nullptr ? Term(surroundings) : Term()}));
}

SCM has_no_unknowns(SCM term) { return scm_from_bool(!has_unknowns(Term(term))); }

}  // namespace

void define_table_primitives() {
  define("make-facts", make_facts_relation);
  define("make-tabled-relation", make_tabled_relation);
  define("has-no-unknowns?", has_no_unknowns);
  for (const Operator* primitive : inspection_primitives()) {
    export_value(primitive->name, Term::object(primitive));
  }
}

}  // namespace chrkanren::guile
