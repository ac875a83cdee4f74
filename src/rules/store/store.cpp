#include "rules/store/store.hpp"

#include "rules/store/queue.hpp"

namespace chrkanren {

const Store::Contents Store::nothing;

[[gnu::noinline]] void Store::take_copy() {
  auto* copy = make<Contents>(contents());
  copy->stores.share();
  copy->overrides.share();
  copy->first_young = ++copy->next_serial;
  link_ = reinterpret_cast<Word>(copy) | owned;
}

Store Store::emptied() const {
  Store empty;
  if (!is_unused()) empty.own().first_young = empty.own().next_serial = next_serial();
  return empty;
}

Queue& Store::queue() {
  Contents& mine = own();
  if (mine.queue == nullptr) mine.queue = new (Heap::reuse(sizeof(Queue))) Queue(mine.generation());
  return *(mine.queue = &mine.queue->owned_by(mine.generation()));
}

[[gnu::always_inline]] inline PerConstraintStore& Store::own_store(StoreNumber number) {
  const Contents& mine = own();
  PerConstraintStore* stored = mine.stores.find_among_few(number);
  return stored != nullptr && stored->generation() == mine.generation() ? *stored
                                                                        : copy_store(number);
}

[[gnu::noinline]] PerConstraintStore& Store::copy_store(StoreNumber number) {
  Contents& mine = own();
  const PerConstraintStore* shared = mine.stores.find(number);
  if (shared == nullptr) mine.in_use = make<StoreList>(number, mine.in_use);
  PerConstraintStore* copy = shared != nullptr
                                 ? make<PerConstraintStore>(*shared, mine.generation())
                                 : make<PerConstraintStore>(mine.generation());
  mine.stores.set(number, copy);
  return *copy;
}

Constraint& Store::insert(const Substitution& substitution, const Plan& plan, Terms arguments,
                          bool fixed) {
  PerConstraintStore& stored = own_store(plan.store_number);
  Contents& mine = own();
  const std::size_t bytes =
      sizeof(Constraint) + arguments.size_bytes() + plan.keys.size() * sizeof(Hash);
  auto* constraint = new (Heap::allocate(bytes)) Constraint();
  constraint->plan_ = &plan;
  constraint->identity_ = constraint->serial_ = mine.next_serial++;
  constraint->fixed_ = fixed;
  constraint->arity_ = arguments.size();
  Term* own_argument = trailing<Term>(constraint);
  for (const Term argument : arguments) *own_argument++ = argument;

  mine.ever_stored |= plan.constraint->signature;
  mine.occupied.add(plan.store_number);
  stored.add(substitution, *constraint);
  if (stored.has_outgrown_scanning() && !plan.keys.empty())
    index_eagerly(substitution, stored, plan);
  return *constraint;
}

// Left until a look-up needs them, these could be built again in each branch of a search.
[[gnu::noinline]] void Store::index_eagerly(const Substitution& substitution,
                                            PerConstraintStore& stored, const Plan& plan) const {
  stored.become_large(plan.keys.size());
  const Vec<Constraint*> members = members_of(stored);
  for (KeyNumber key = 0; key < plan.usual_key_count; ++key) {
    stored.build_index(substitution, key, members);
  }
}

void Store::build_index(const Substitution& substitution, StoreNumber number, KeyNumber key) {
  PerConstraintStore* stored = contents().stores.find(number);
  const Vec<Constraint*> members = members_of(*stored);
  // Keys without variables are the same in every branch that shares the per-constraint store.
  if (!std::ranges::all_of(members, &Constraint::is_fixed)) stored = &own_store(number);
  stored->build_index(substitution, key, members);
}

void Store::sweep(KeyNumber key, Constraint& member, std::size_t length) {
  own_store(member.plan().store_number).sweep(key, member, length, [this](const Constraint& other) {
    return is_alive(other);
  });
}

void Store::remove(Constraint& constraint) {
  unfile(constraint);
  if (constraint.original().refiled_later_) set_latest(constraint.original(), nullptr);
}

void Store::unfile(Constraint& constraint) {
  const StoreNumber number = constraint.plan().store_number;
  PerConstraintStore& stored = own_store(number);
  set_status(constraint, Status::dead());
  stored.note_death(constraint, [this](const Constraint& other) { return is_alive(other); });
  if (stored.all().chain.empty()) own().occupied.remove(number);
}

Constraint& Store::refile(const Substitution& substitution, Constraint& constraint) {
  const Status status = status_of(constraint);
  Stack<Term, 8> arguments;
  for (const Term argument : constraint.arguments()) {
    arguments.push(substitution.walk(argument).term);
  }
  unfile(constraint);
  Constraint& successor = insert(substitution, constraint.plan(), arguments.items(), false);
  successor.kin_ = &constraint.original();
  successor.identity_ = constraint.identity_;
  successor.status_ = status;
  set_latest(*successor.kin_, &successor);
  return successor;
}

Constraint* Store::latest_of(const Constraint& original) const {
  const Succession* found = contents().successors.find(original.identity_);
  return found != nullptr ? found->latest : original.kin_;
}

void Store::set_latest(Constraint& original, Constraint* latest) {
  Contents& mine = own();
  if (original.serial_ >= mine.first_young) {
    original.kin_ = latest;
    return;
  }
  original.refiled_later_ = true;
  const Serial identity = original.identity_;
  mine.successors.update(identity, mine.generation(), [=](Succession*) {
    return latest != nullptr ? make<Succession>(identity, latest) : nullptr;
  });
}

void Store::set_status(Constraint& constraint, Status status) {
  Contents& mine = own();
  if (constraint.serial_ >= mine.first_young) {
    constraint.status_ = status;
  } else {
    constraint.overridden_ = true;
    mine.overrides.set(constraint.serial_, status);
  }
}

void Store::record(Constraint& youngest, History::Tuple tuple) {
  History history = history_of(youngest);
  history.insert(tuple, own().generation());
  set_status(youngest, Status(history));
}

Vec<Constraint*> Store::members_of(const PerConstraintStore& stored) const {
  Vec<Constraint*> members;
  members.reserve(stored.all().alive);
  for (Chain rest = stored.all().chain; !rest.empty(); rest = rest.rest()) {
    if (is_alive(rest.first())) members.push_back(&rest.first());
  }
  std::ranges::reverse(members);
  return members;
}

template <class Visitor>
bool Store::visit(Selection selection, Serial first, Visitor stops) const {
  for (const StoreList* entry = contents().in_use; entry != nullptr; entry = entry->next) {
    const PerConstraintStore& each = *per_constraint(entry->number);
    Chain rest = each.all().chain;
    if (rest.empty() || (selection == Selection::open && !each.has_had_open())) continue;
    if (selection == Selection::not_hidden && rest.first().plan().constraint->is_hidden()) continue;
    for (; !rest.empty() && rest.first().serial_ >= first; rest = rest.rest()) {
      Constraint& member = rest.first();
      if (selection == Selection::open && !member.is_open()) continue;
      if (member.identity() >= first && is_alive(member) && stops(member)) return true;
    }
  }
  return false;
}

Vec<Constraint*> Store::constraints(Selection selection, Serial first) const {
  Vec<Constraint*> found;
  visit(selection, first, [&](Constraint& member) {
    found.push_back(&member);
    return false;
  });
  std::ranges::sort(found, {}, &Constraint::identity);
  return found;
}

bool Store::holds_any(Selection selection) const {
  return visit(selection, 0, [](const Constraint& /*member*/) { return true; });
}

}  // namespace chrkanren
