#include "stores/store_value.hpp"

#include "answer/reifier.hpp"
#include "machine/primitive.hpp"
#include "state/heritage.hpp"
#include "stores/transplant.hpp"
#include "term/host.hpp"
#include "term/rebuild.hpp"

namespace chrkanren {
namespace {

// Equations and disequalities that wait in the store are left out.
Term calls_of(const Substitution& substitution, std::span<Constraint* const> constraints) {
  ListBuilder calls;
  for (const Constraint* constraint : constraints) {
    const Operator* callee = constraint->plan().constraint;
    if (callee->kind != Operator::Kind::constraint) continue;
    calls.add(cons(Term::object(callee).as_ground(), list_of(constraint->arguments())));
  }
  return substitution.resolve(calls.end_with(Term::nil()));
}

// The result shares no compound term with the store, so it is safe to mutate.
Term listing_of(Term calls) {
  ListBuilder entries;
  for (const Term call : items_of(calls)) {
    entries.add(cons(call.car().as<Operator>()->name, call.cdr()));
  }
  Table<Term, Term> names;
  return rebuild<Unchanged::copied>(entries.end_with(Term::nil()), [&](Term part) {
    part = follow_in_place(part);
    if (!part.is_variable()) return Rebuilt{part, false};
    const std::size_t count = names.size();
    Term& name = names[part];
    if (!name) name = variable_name(count);
    return Rebuilt{name, false};
  });
}

// As multisets.
Term difference(Term calls, Term others) {
  const Substitution none;
  Table<Word, Vec<Term>> by_hash;
  const auto alike = [&](Term call) -> Vec<Term>& {
    return by_hash[hash_term(none, 0, call) | 1U];
  };
  for (const Term other : items_of(others)) alike(other).push_back(other);
  ListBuilder rest;
  for (const Term call : items_of(calls)) {
    Vec<Term>& bucket = alike(call);
    const auto twin =
        std::ranges::find_if(bucket, [&](Term other) { return identical(none, call, other); });
    if (twin == bucket.end()) {
      rest.add(call);
    } else {
      *twin = bucket.back();
      bucket.pop_back();
    }
  }
  return rest.end_with(Term::nil());
}

// The copies are left on the agenda, to meet the branch's own constraints.
void copy_into(Branch& branch, const Image& image) {
  const State source = image.state();
  const Vec<Constraint*> constraints = source.store.constraints();
  Transplant transplant(source.substitution, branch.substitution());
  Term arguments = transplant.arguments_of(constraints);
  if (transplant.opaque_goal() && source.substitution.next_stamp() != first_stored_stamp()) {
    raise_error("within cannot copy the goal ~s, so its store must come before other constraints",
                transplant.opaque_goal());
  }
  const Serial first = branch.store().next_serial();
  // Restoring a constraint matches rules, which must not overwrite the caller's registers.
  branch.swap_registers();
  for (const Constraint* constraint : constraints) {
    Meter::note_turn();
    branch.propagator.restore(branch.propagator.plan_for(*constraint->plan().constraint),
                              items_of(arguments.car()), first);
    arguments = arguments.cdr();
  }
  branch.propagator.end_restoring(first);
  branch.swap_registers();
}

const Instruction* within(Branch& branch, const Instruction& /*self*/) {
  Substitution& substitution = branch.substitution();
  const Term given = substitution.walk(branch[0]).term;
  auto* value = given.as<StoreValue>();
  if (value == nullptr) raise_error("within expects a store, but got ~s", given);
  const Image& image = value->image_for(branch.query);
  if (Store(image.store).is_unused()) return concluding(true);

  const bool is_telling = branch.query.extent.owner() == Owner::stores;
  const Heritage* earlier = substitution.heritage();
  const Bindings* adopted = inherited_bindings(earlier);
  const Serial first = branch.store().next_serial();
  if (branch.store().is_unused() && earlier == nullptr && !is_telling) {
    branch.store().load(image.store);
    branch.lookups.modes = image.modes;
    adopted = make<Bindings>(image.bindings);
  } else {
    copy_into(branch, image);
  }
  if (!is_telling) {
    substitution.inherit(
        *make<Heritage>(tag_of<Heritage>, adopted, first, branch.store().next_serial(), earlier));
  }
  return concluding(true);
}

}  // namespace

StoreValue* StoreValue::after(const Image& start, Branch& branch) {
  auto* value = make<StoreValue>();
  const State before = start.state();
  const Store& store = branch.store();
  branch.share();
  value->added_ = calls_of(branch.substitution(),
                           store.constraints(Store::Selection::all, before.store.next_serial()));
  value->removed_ = calls_of(before.substitution, store.removed_since_sealing());
  value->image_ = &start.followed_by(branch);
  return value;
}

const Image& StoreValue::image_for(Query& query) {
  const Image* old = image_;
  if (old == nullptr) return Image::empty(query.program);
  const Image& fit = old->fit_for(query);
  if (&fit != old) image_ = &fit;
  return fit;
}

Term StoreValue::constraints() const {
  const Image* image = image_;
  if (image == nullptr) return Term::nil();
  const State state = image->state();
  return listing_of(calls_of(state.substitution, state.store.constraints()));
}

Term StoreValue::added() const { return listing_of(difference(added_, removed_)); }
Term StoreValue::removed() const { return listing_of(difference(removed_, added_)); }

const Operator* within_primitive() { return make_primitive(Term::symbol("within"), 1, within); }

}  // namespace chrkanren
