// Stores as values.
#include "primitives.hpp"
#include "state/attribute.hpp"
#include "stores/contents.hpp"
#include "stores/store_value.hpp"

namespace chrkanren::guile {
namespace {

SCM is_store(SCM value) { return scm_from_bool(Term(value).as<StoreValue>() != nullptr); }

// It counts as a query, which has the means to read large terms and to be interrupted.
template <Term (StoreValue::*Listing)() const>
SCM list_store(SCM store) {
  const StoreValue& value = unwrap<StoreValue>(store, "store");
  return make<Extent>()->enter(Lifetime::telling, [&] { return (value.*Listing)(); }).scm();
}

SCM store_contents(SCM store) {
  const Image* image = unwrap<StoreValue>(store, "store").image();
  if (image == nullptr) return list(Term::nil(), Term::nil(), Term::nil()).scm();
  return make<Extent>()->enter(Lifetime::telling, [&] { return contents_of(*image); }).scm();
}

SCM is_attribute(SCM value) { return scm_from_bool(Term(value).as<Attribute>() != nullptr); }

SCM operator_arity(SCM value) { return scm_from_size_t(unwrap<Operator>(value, "operator").arity); }

}  // namespace

void define_store_primitives() {
  Heap::attach();
  ensure_tag<StoreValue>("store");
  export_value(Term::symbol("empty-store"), Term::object(make<StoreValue>()));
  export_value(Term::symbol("within-store"), Term::object(within_primitive()));
  for (const Operator* each : restoring_primitives()) export_value(each->name, Term::object(each));
  define("store-contents", store_contents);
  define("attribute?", is_attribute);
  define("operator-arity", operator_arity);
  define("store?", is_store);
  define("store->list", list_store<&StoreValue::constraints>);
  define("store-added", list_store<&StoreValue::added>);
  define("store-removed", list_store<&StoreValue::removed>);
}

}  // namespace chrkanren::guile
