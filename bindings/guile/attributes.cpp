// Attributes and demons as Scheme sees them.
#include "machine/primitive.hpp"
#include "primitives.hpp"
#include "rules/propagate/demons.hpp"
#include "term/host.hpp"

namespace chrkanren::guile {
namespace {

Term binary(SCM value) {
  const auto* constraint = Term(value).as<Operator>();
  if (constraint == nullptr || constraint->combines_goals() || constraint->arity != 2) {
    raise_error("make-attribute expects a constraint or relation of two arguments, but got ~s",
                Term(value));
  }
  return Term(value);
}

SCM make_attribute(SCM meaning, SCM exclusion, SCM holds_domains) {
  const Term listener = scm_is_true(exclusion) ? binary(exclusion) : Term(exclusion);
  return wrap(make<Attribute>(binary(meaning), listener, Term(holds_domains).is_true()));
}

template <Term (*Read)(Term, Term)>
SCM checked(SCM attribute, SCM argument) {
  if (const Term result = Read(Term(attribute), Term(argument))) return result.scm();
  unwrap<Attribute>(attribute, "attribute");
  if (Extent::running_branch() == nullptr) raise_error("an attribute is read outside any query");
  raise_error("attribute-map expects a vector, but got ~s", Term(argument));
}

SCM checked_variable_type(SCM term) {
  const Term type = variable_type(Term(term));
  if (!type) raise_error("variable-type is called outside any query");
  return type.scm();
}

template <bool (Demons::*Goal)(Terms), std::size_t Arity>
void define_goal(const char* name) {
  const Action action = [](Branch& branch, const Instruction& /*self*/) {
    const bool succeeded = (Demons(branch.unifier(), branch.store()).*Goal)({&branch[0], Arity});
    return succeeded ? start_demons(branch) : &fail_instruction;
  };
  scm_c_define(name, wrap(make_primitive(Term::symbol(name), Arity, action)));
  scm_c_export(name, nullptr);
}

}  // namespace

void define_attribute_primitives() {
  ensure_tag<Attribute>("attribute");
  define("new-attribute", make_attribute);
  define("attribute-ref", checked<attribute_ref>);
  define("attribute-map", checked<attribute_map>);
  define("attribute-version", checked<attribute_version>);
  define("variable-type", checked_variable_type);
  define_goal<&Demons::set_attribute, 4>("attribute-set");
  define_goal<&Demons::post, 5>("whenever");
}

}  // namespace chrkanren::guile
