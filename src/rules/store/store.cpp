#include "rules/store/store.hpp"

#include "rules/store/queue.hpp"

namespace chrkanren {

const StoreVersion::Contents StoreVersion::nothing{};

[[gnu::noinline]] void Store::take_copy() {
  auto* copy = make<Contents>(contents());
  copy->first_own = copy->generation = after(copy->generation);
  copy->statuses.begin_branch(next_serial() + 1);
  copy->later_stores.share();
  link_ = reinterpret_cast<Word>(copy) | owned;
}

StoreVersion Store::emptied() const {
  Store empty;
  if (!is_unused()) empty.own().statuses.begin_branch(next_serial());
  return empty.version();
}

Annex& Store::own_annex() {
  Contents& mine = own();
  if (mine.annex == nullptr || mine.annex->generation != mine.generation) {
    mine.annex = mine.annex != nullptr ? make<Annex>(*mine.annex) : make<Annex>();
    mine.annex->generation = mine.generation;
  }
  return *mine.annex;
}

const OrderedIndex* Store::ordered_index(const OrderedIndex& blank) const {
  if (annex() == nullptr) return nullptr;
  for (const OrderedIndex& index : annex()->ordered_indexes) {
    if (index.serves_like(blank)) return &index;
  }
  return nullptr;
}

OrderedIndex& Store::updated_index(const Substitution& substitution, const OrderedIndex& blank) {
  Vec<OrderedIndex>& all = own_annex().ordered_indexes;
  const auto found =
      std::ranges::find_if(all, [&](const OrderedIndex& each) { return each.serves_like(blank); });
  OrderedIndex& index = found != all.end() ? *found : all.emplace_back(blank);
  index.update(substitution, *per_constraint(index.store_number()), statuses(), generation());
  return index;
}

StoreVersion Store::successor() const {
  Store empty;
  Statuses& statuses = empty.own().statuses;
  statuses.begin_branch(next_serial());
  statuses.set_legacy(make<Legacy>(next_serial(), Serial{0}, nullptr, nullptr));
  return empty.version();
}

void Store::seal(const Substitution& substitution, Serial first) {
  Contents& mine = own();
  for (const StoreList* entry = mine.in_use; entry != nullptr; entry = entry->next) {
    const Chain members = mine.find(entry->number)->all().chain;
    for (Chain rest = members; !rest.empty() && rest.first().serial() >= first;
         rest = rest.rest()) {
      Constraint& member = rest.first();
      member.seal();
      member.original().seal();
      for (const Term argument : member.arguments()) capture(argument);
    }
    if (members.empty() || !mine.find(entry->number)->is_large()) continue;
    // An index that waited for a look-up would be built while another thread reads it.
    for (KeyNumber key = 0; key < members.first().plan().keys.size(); ++key) {
      if (mine.find(entry->number)->index(key) != nullptr) continue;
      PerConstraintStore& stored = own_store(mine, entry->number);
      stored.build_index(substitution, key, members_of(stored));
    }
  }
  const Legacy* legacy = mine.statuses.legacy();
  mine.statuses.set_legacy(
      make<Legacy>(legacy != nullptr ? legacy->first_kept : 0, next_serial(), nullptr, nullptr));
}

Vec<Constraint*> Store::removed_since_sealing() const {
  Vec<Constraint*> removed;
  for (const Legacy* each = statuses().legacy(); each != nullptr; each = each->earlier) {
    if (each->changed != nullptr && current(*each->changed) == nullptr) {
      removed.push_back(&each->changed->original());
    }
  }
  std::ranges::sort(removed, {}, &Constraint::serial);
  removed.erase(std::unique(removed.begin(), removed.end()), removed.end());
  return removed;
}

std::size_t Store::size() const {
  std::size_t size = 0;
  for (const StoreList* entry = contents().in_use; entry != nullptr; entry = entry->next) {
    size += per_constraint(entry->number)->all().alive;
  }
  return size;
}

Queue& Store::queue() {
  Contents& mine = own();
  if (mine.queue == nullptr) mine.queue = new (Heap::reuse(sizeof(Queue))) Queue(mine.generation);
  return *(mine.queue = &mine.queue->owned_by(mine.generation));
}

[[gnu::always_inline]] inline PerConstraintStore& Store::own_store(Contents& mine,
                                                                   StoreNumber number) {
  PerConstraintStore* stored = mine.find(number);
  if (stored != nullptr && stored->ready_for == mine.generation) [[likely]] {
    return *stored;
  }
  return make_ready(mine, number);
}

// Before the first change to a per-constraint store in each generation.
[[gnu::noinline]] PerConstraintStore& Store::make_ready(Contents& mine, StoreNumber number) {
  PerConstraintStore* stored = mine.find(number);
  if (stored == nullptr || stored->made_in() < mine.first_own) {
    if (stored == nullptr) mine.in_use = make<StoreList>(number, mine.in_use);
    stored = stored != nullptr ? make<PerConstraintStore>(*stored, mine.generation)
                               : make<PerConstraintStore>(mine.generation);
    if (number < mine.first_stores.size()) {
      mine.first_stores[number] = stored;
    } else {
      mine.later_stores.set(number - mine.first_stores.size(), stored);
    }
  }
  if (trail_ != nullptr) trail_->push(stored->members(number));
  stored->ready_for = mine.generation;
  return *stored;
}

[[gnu::always_inline]] inline void Store::set_status(Contents& mine, Constraint& constraint,
                                                     Status status) {
  if (trail_ != nullptr && !mine.statuses.is_young(constraint)) [[unlikely]] {
    trail_->push(StoreTrail::StatusEntry{&constraint, mine.statuses.of(constraint)});
  }
  mine.statuses.set(constraint, status);
}

[[gnu::always_inline]] inline Constraint& Store::add(const Substitution& substitution,
                                                     const Plan& plan, Terms arguments,
                                                     bool is_fixed, Constraint* original) {
  Contents& mine = own();
  PerConstraintStore& stored = own_store(mine, plan.store_number);
  Constraint& constraint =
      Constraint::create(plan, arguments, mine.statuses.take_serial(), is_fixed, original);
  mine.ever_stored |= plan.constraint->signature;
  if (stored.all().chain.empty()) mine.occupied.add(plan.store_number);
  stored.add(substitution, constraint, trail_);
  if (stored.has_outgrown_scanning() && !plan.keys.empty()) [[unlikely]] {
    index_eagerly(substitution, stored, plan);
  }
  return constraint;
}

Constraint& Store::insert(const Substitution& substitution, const Plan& plan, Terms arguments,
                          bool is_fixed) {
  return add(substitution, plan, arguments, is_fixed, nullptr);
}

Constraint& Store::detached(const Plan& plan, Terms arguments) {
  for (const Term argument : arguments) capture(argument);
  return Constraint::create(plan, arguments, own().statuses.take_serial(), false, nullptr);
}

// The usual indexes are built at once. If they waited for a look-up, each branch of a search might
// build them again.
[[gnu::noinline]] void Store::index_eagerly(const Substitution& substitution,
                                            PerConstraintStore& stored, const Plan& plan) const {
  stored.become_large(plan.keys.size());
  const Vec<Constraint*> members = members_of(stored);
  for (KeyNumber key = 0; key < plan.usual_key_count; ++key) {
    stored.build_index(substitution, key, members);
  }
}

void Store::build_index(const Substitution& substitution, StoreNumber number, KeyNumber key) {
  PerConstraintStore* stored = contents().find(number);
  const Vec<Constraint*> members = members_of(*stored);
  // Keys without variables are the same in every branch, so all that share the members get these.
  if (!std::ranges::all_of(members, &Constraint::is_fixed)) stored = &own_store(own(), number);
  stored->build_index(substitution, key, members);
}

void Store::sweep(KeyNumber key, Constraint& member, std::size_t length) {
  Contents& mine = own();
  own_store(mine, member.plan().store_number).sweep(key, member, length, mine.statuses, trail_);
}

[[gnu::always_inline]] inline void Store::unfile(Contents& mine, Constraint& constraint) {
  CHRKANREN_ASSERT(is_alive(constraint));
  const StoreNumber number = constraint.plan().store_number;
  PerConstraintStore& stored = own_store(mine, number);
  set_status(mine, constraint, Status::dead());
  stored.note_death(constraint, mine.statuses, trail_);
  if (stored.all().chain.empty()) mine.occupied.remove(number);
}

[[gnu::always_inline]] inline void Store::note_removal(Contents& mine, Constraint& constraint) {
  Constraint& original = constraint.original();
  CHRKANREN_ASSERT(current(original) == &constraint);
  if (constraint.is_successor()) set_status(mine, original, Status::dead());
  if (original.is_tracked()) [[unlikely]] {
    note_change(original);
  }
}

[[gnu::noinline]] void Store::note_change(Constraint& constraint) {
  constraint.note_tracked();
  own_conflict_set().note(constraint);
}

void Store::remove(Constraint& constraint) {
  Contents& mine = own();
  if (constraint.is_successor_or_tracked()) note_removal(mine, constraint);
  unfile(mine, constraint);
}

Constraint& Store::refile(const Substitution& substitution, Constraint& constraint) {
  Contents& mine = own();
  const Status status = mine.statuses.of(constraint);
  Stack<Term, 8> arguments;
  for (const Term argument : constraint.arguments()) {
    arguments.push(substitution.walk(argument).term);
  }
  unfile(mine, constraint);
  Constraint& original = constraint.original();
  Constraint& successor = add(substitution, constraint.plan(), arguments.items(), false, &original);
  mine.statuses.set(successor, status);
  set_status(mine, original, Status::succeeded_by(successor));
  return successor;
}

void Store::record(Constraint& youngest, History::Tuple tuple) {
  Contents& mine = own();
  History history = history_of(youngest);
  history.insert(tuple, mine.generation);
  set_status(mine, youngest, Status::alive(history));
}

[[gnu::noinline]] void Store::undo_changes(Contents& mine, StoreTrail& trail,
                                           StoreTrail::Length length) {
  trail_ = nullptr;
  for (; trail.length() > length; trail.pop()) {
    std::visit([&](const auto& before) { restore(mine, before); }, trail.top());
  }
}

inline void Store::restore(Contents& mine, const StoreTrail::Members& before) {
  own_store(mine, before.store).restore(before);
  if (before.all.chain.empty()) {
    mine.occupied.remove(before.store);
  } else {
    mine.occupied.add(before.store);
  }
}

inline void Store::restore(Contents& mine, const StoreTrail::IndexEntry& before) {
  own_store(mine, before.store).restore(before);
}

inline void Store::restore(Contents& mine, const StoreTrail::StatusEntry& before) {
  set_status(mine, *before.constraint, before.status);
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
    for (; !rest.empty() && rest.first().serial() >= first; rest = rest.rest()) {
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
