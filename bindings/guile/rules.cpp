// Making rules, and sets of them.
#include "primitives.hpp"
#include "rules/compile/program.hpp"

namespace chrkanren::guile {
namespace {

SCM make_placeholder(SCM position) {
  return capture(Variable::create(stamp_of(Owner::none, scm_to_uint32(position)))).scm();
}

SCM compile_rule(SCM description, SCM lowered, SCM externals, SCM placeholders, SCM heads) {
  return wrap(Rule::create(Term(description), Term(lowered), Term(externals), Term(placeholders),
                           Term(heads)));
}

SCM constraints_of(SCM rule) {
  Vec<Term> constraints;
  for (const Clause& clause : unwrap<Rule>(rule, "rule").clauses) {
    if (clause.is_head()) constraints.push_back(Term::object(clause.callee));
  }
  return list_of(constraints).scm();
}

SCM description_of(SCM rule) { return unwrap<Rule>(rule, "rule").description.scm(); }

SCM make_rulebook(SCM rules) { return wrap(make<Rulebook>(tag_of<Rulebook>, Term(rules))); }

SCM rules_of(SCM rulebook) { return unwrap<Rulebook>(rulebook, "rulebook").rules.scm(); }

SCM covers(SCM rulebook, SCM term) {
  const Program& program = unwrap<Rulebook>(rulebook, "rulebook").program(Techniques::all());
  return scm_from_bool(program.extensions().cover(Substitution(), Term(term)));
}

}  // namespace

void define_rule_primitives() {
  ensure_tag<Rule>("compiled-rule");
  ensure_tag<Rulebook>("rulebook");
  define("make-placeholder", make_placeholder);
  define("compile-rule", compile_rule);
  define("compiled-rule-constraints", constraints_of);
  define("compiled-rule-description", description_of);
  define("make-rulebook", make_rulebook);
  define("rulebook-covers?", covers);
  define("rulebook-rules", rules_of);
}

}  // namespace chrkanren::guile
