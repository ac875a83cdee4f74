// The entry point that `load-extension` calls.
#include "goal/natives.hpp"
#include "goal/operator.hpp"
#include "primitives.hpp"
#include "state/substitution.hpp"
#include "term/atom_hash.hpp"

extern "C" [[gnu::visibility("default")]] void init_chrkanren() {
  using namespace chrkanren;
  Meter::initialize();
  initialize_atom_hash();
  Substitution::initialize();
  initialize_builtins();
  guile::define_attribute_primitives();
  guile::define_domain_primitives();
  guile::define_goal_primitives();
  guile::define_rule_primitives();
  guile::define_reflection_primitives();
  guile::define_query_primitives();
  initialize_natives();
  guile::define_limit_primitives();
  guile::define_store_primitives();
  guile::define_table_primitives();
  guile::define_report_primitives();
}
