#include "rules/store.hpp"

#include "rules/program.hpp"

namespace chrkanren {

const Store::Contents Store::nothing;

Store::Contents& Store::own() {
  if ((link_ & owned) == 0) {
    auto* copy = make<Contents>(contents());
    copy->overrides.share();
    copy->first_young = ++copy->next_serial;
    link_ = reinterpret_cast<Word>(copy) | owned;
  }
  return *reinterpret_cast<Contents*>(link_ & ~owned);
}

Store Store::emptied() const {
  Store empty;
  if (!is_unused()) empty.own().first_young = empty.own().next_serial = next_serial();
  return empty;
}

template <class Change>
void Store::update_bucket(const Plan& plan, const Key& key, Hash hash, Change change) {
  if (hash == Key::unfiled) return;
  Contents& mine = own();
  Index* index = mine.indexes.find(key.seed());
  if (index == nullptr || index->generation != mine.generation()) {
    index = make<Index>(key.seed(), mine.generation(),
                        index != nullptr ? index->buckets : HashTrie<const Cell>(), &plan);
    mine.indexes.update(key.seed(), mine.generation(), [=](Index*) { return index; });
  }
  index->buckets.update(hash, mine.generation(), change);
}

Constraint& Store::insert(const Substitution& substitution, const Plan& plan, Terms arguments,
                          bool fixed) {
  Contents& mine = own();
  const std::size_t bytes =
      sizeof(Constraint) + arguments.size_bytes() + plan.keys.size() * sizeof(Hash);
  auto* constraint = new (Heap::allocate(bytes)) Constraint();
  constraint->plan_ = &plan;
  constraint->identity_ = constraint->serial_ = mine.next_serial++;
  constraint->fixed_ = fixed;
  constraint->arity_ = arguments.size();
  std::ranges::copy(arguments, trailing<Term>(constraint));
  mine.ever_stored |= plan.constraint->signature;

  Hash* hashes = constraint->hashes();
  for (const Key* key : plan.keys) {
    const Hash hash = *hashes++ = key->hash(substitution, arguments);
    update_bucket(plan, *key, hash, [&](const Cell* old) {
      if (old != nullptr) return make<Cell>(constraint, old, hash, old->alive + 1, old->dead);
      const Cell alone{constraint, nullptr, hash, 1, 0};
      return key == plan.keys.front() ? &(constraint->alone_ = alone) : make<Cell>(alone);
    });
  }
  return *constraint;
}

void Store::remove(Constraint& constraint) {
  unfile(constraint);
  if (constraint.identity_ != constraint.serial_) set_successor(constraint, nullptr);
}

void Store::set_successor(const Constraint& constraint, Constraint* latest) {
  const Serial identity = constraint.identity_;
  own().successors.update(identity, contents().generation(), [=](Succession*) {
    return latest != nullptr ? make<Succession>(identity, latest) : nullptr;
  });
}

void Store::unfile(Constraint& constraint) {
  set_status(constraint, Status::dead());
  const Hash* hashes = constraint.hashes();
  for (const Key* key : constraint.plan().keys) {
    update_bucket(constraint.plan(), *key, *hashes++, [this](const Cell* old) {
      return old != nullptr && old->alive > 1 ? after_a_death(*old) : nullptr;
    });
  }
}

// Dead cells at the front go at once; the others when they outnumber the living.
const Cell* Store::after_a_death(const Cell& bucket) const {
  const Cell* cell = &bucket;
  std::uint32_t dead = bucket.dead + 1;
  for (; cell != nullptr && !is_alive(*cell->constraint); --dead) cell = cell->next;
  if (cell == nullptr) return nullptr;
  Cell* first = make<Cell>(cell->constraint, cell->next, bucket.hash, bucket.alive - 1, dead);
  if (dead <= first->alive + 2) return first;

  first->dead = 0;
  Cell* last = first;
  while ((cell = cell->next) != nullptr) {
    if (!is_alive(*cell->constraint)) continue;
    Cell* copy = make<Cell>(*cell);
    std::exchange(last, copy)->next = copy;
  }
  last->next = nullptr;
  return first;
}

Constraint& Store::refile(const Substitution& substitution, Constraint& constraint) {
  const Status status = status_of(constraint);
  Stack<Term> arguments;
  for (const Term argument : constraint.arguments()) {
    arguments.push(substitution.walk(argument).term);
  }
  unfile(constraint);
  Constraint& successor = insert(substitution, constraint.plan(), arguments.items(), false);
  successor.identity_ = constraint.identity_;
  successor.status_ = status;
  constraint.refiled_ = true;
  set_successor(constraint, &successor);
  return successor;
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

Vec<Constraint*> Store::constraints(Selection selection) const {
  Vec<Constraint*> found;
  contents().indexes.for_each([&](const Index& index) {
    // A plan's first key is total, so it files each constraint exactly once.
    if (index.hash != index.plan->keys.front()->seed()) return;
    if (selection == Selection::not_hidden && index.plan->constraint->is_hidden()) return;
    index.buckets.for_each([&](const Cell& bucket) {
      for (const Cell* cell = &bucket; cell != nullptr; cell = cell->next) {
        if (is_alive(*cell->constraint)) found.push_back(cell->constraint);
      }
    });
  });
  std::ranges::sort(found, {}, &Constraint::identity);
  return found;
}

}  // namespace chrkanren
