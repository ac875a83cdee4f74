// Attributes and demons as Scheme sees them.
#include "machine/primitive.hpp"
#include "primitives.hpp"
#include "rules/propagate/narrowing.hpp"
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

Term binary_or_false(SCM value) { return scm_is_true(value) ? binary(value) : Term(value); }

SCM make_attribute(SCM meaning, SCM exclusion, SCM overseer, SCM holds_domains, SCM is_private) {
  return wrap(make<Attribute>(tag_of<Attribute>, binary(meaning), binary_or_false(exclusion),
                              binary_or_false(overseer), Term(holds_domains).is_true(),
                              Term(is_private).is_true()));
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

// What follows a goal that has succeeded, and may have bound variables and queued demons.
const Instruction* carry_on(Branch& branch, Term sequel = Term::nil()) {
  if (!branch.unifier().agenda.empty() &&
      !Demons(branch.unifier(), branch.store()).attend_to_agenda()) {
    return concluding(true);
  }
  const Instruction* next = start_demons(branch);
  return sequel.is_nil() ? next : about_to_run(branch, sequel);
}

void define_goal(const char* name, std::size_t arity, Action action) {
  scm_c_define(name, wrap(make_primitive(Term::symbol(name), arity, action)));
  scm_c_export(name, nullptr);
}

template <bool (Demons::*Goal)(Terms), std::size_t Arity>
void define_goal(const char* name) {
  define_goal(name, Arity, [](Branch& branch, const Instruction& /*self*/) {
    const bool succeeded = (Demons(branch.unifier(), branch.store()).*Goal)({&branch[0], Arity});
    return succeeded ? carry_on(branch) : &fail_instruction;
  });
}

template <Term (Narrowing::*Goal)(Terms), std::size_t Arity>
void define_narrowing(const char* name) {
  define_goal(name, Arity, [](Branch& branch, const Instruction& /*self*/) {
    const Term sequel = (Narrowing(branch.unifier(), branch.store()).*Goal)({&branch[0], Arity});
    return sequel ? carry_on(branch, sequel) : &fail_instruction;
  });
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
  define_goal<&Demons::retire, 0>("retire");
  define_narrowing<&Narrowing::narrow, 3>("attribute-narrow");
  define_narrowing<&Narrowing::narrow_each, 2>("attribute-narrow-each");
  define_narrowing<&Narrowing::filter, 4>("attribute-filter");
}

}  // namespace chrkanren::guile
