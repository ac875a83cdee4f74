#include "state/suspension.hpp"

#include "state/extent.hpp"

namespace chrkanren {

Type* Type::create(Sort sort, Term label, Term predicate, Term consequence) {
  Suspension* suspension = make<Suspension>(Suspension::Kind::type, nullptr);
  suspension->summary.sort = sort;
  Type* type = make<Type>(sort, label, predicate, consequence, suspension);
  suspension->type = type;
  return type;
}

bool Type::contains(Term resolved) const {
  if (sort != Sort::user) return fits(sort, resolved);
  return Extent::current()->ask(predicate, {&resolved, 1}).is_true();
}

const Type* type_of(const Suspension* suspensions) {
  if (sort_of(suspensions) == Sort::any) return nullptr;
  while (suspensions->kind != Suspension::Kind::type) suspensions = suspensions->next;
  return suspensions->type;
}

}  // namespace chrkanren
