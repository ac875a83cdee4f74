#include "rules/store/lookups.hpp"

namespace chrkanren {
namespace {

// So few constraints are quicker to try in turn than to index.
constexpr std::size_t few = 8;
// An index that is no further behind than this is left to the branches that use it.
constexpr std::size_t small_lag = 32;
constexpr std::size_t most_instantiations = 256;

}  // namespace

void Modes::note(const Instantiation& instantiation) {
  const Entry* latest = latest_;
  std::size_t count = 0;
  for (const Entry* each = latest; each != nullptr; each = each->earlier) {
    if (each->instantiation == instantiation || ++count == most_instantiations) return;
  }
  // If another thread comes first, the next look-up tries again.
  latest_.compare_exchange_strong(latest, make<Entry>(instantiation, latest));
}

void Lookups::update_all() {
  if (!keeps_indexes_) return;
  // An update may leave an index so bloated that the next one starts it again.
  for (int pass = 0; pass < 2; ++pass) {
    update_mentions();
    for (const ArgumentIndex* index : own_indexes().by_arguments) {
      own_index_for(index->instantiation()).update(unifier_, store_);
    }
  }
}

LazyIndexes& Lookups::own_indexes() {
  LazyIndexes*& indexes = store_.own_lazy_indexes();
  const Generation now = store_.generation();
  if (indexes == nullptr) {
    indexes = make<LazyIndexes>(now);
  } else if (indexes->generation != now) {
    indexes = make<LazyIndexes>(now, indexes->mentions, indexes->by_arguments);
    indexes->mentions.share();
  }
  return *indexes;
}

void Lookups::update_mentions() {
  if (store_.is_unused()) return;
  MentionIndex& index = own_indexes().mentions;
  if (!keeps_indexes_) index = {};
  earn(mention_credit_, index.update(substitution(), store_));
}

MentionIndex::Mentions Lookups::mentions_of(Term variable) {
  if (store_.is_unused()) return {};
  return own_indexes().mentions.find(substitution(), store_, variable);
}

void Lookups::include_suspensions_of(Term variable) {
  if (substitution().walk(variable).suspensions == nullptr) return;
  if (store_.is_unused()) own_indexes().mentions.update(substitution(), store_);
  own_indexes().mentions.include_suspensions_of(substitution(), variable);
}

const ArgumentIndex* Lookups::index_for(const Instantiation& instantiation) const {
  if (store_.lazy_indexes() == nullptr) return nullptr;
  const Vec<ArgumentIndex*>& all = store_.lazy_indexes()->by_arguments;
  const auto found = std::ranges::find(all, instantiation, &ArgumentIndex::instantiation);
  return found != all.end() ? *found : nullptr;
}

ArgumentIndex& Lookups::own_index_for(const Instantiation& instantiation) {
  Vec<ArgumentIndex*>& all = own_indexes().by_arguments;
  const Generation now = store_.generation();
  const auto found = std::ranges::find(all, instantiation, &ArgumentIndex::instantiation);
  if (found == all.end()) return *all.emplace_back(make<ArgumentIndex>(instantiation, now));
  if ((*found)->generation() != now) *found = make<ArgumentIndex>(**found, now);
  return **found;
}

// Null if there are too many modes to index another.
Lookups::Demand* Lookups::demand_for(const Instantiation& instantiation) {
  const auto found = std::ranges::find_if(
      demands_, [&](const Demand& each) { return *each.instantiation == instantiation; });
  if (found != demands_.end()) return &*found;
  return demands_.size() < most_instantiations
             ? &demands_.emplace_back(Demand{make<Instantiation>(instantiation)})
             : nullptr;
}

Vec<Constraint*> Lookups::candidates(const Plan& plan, Terms pattern) {
  const PerConstraintStore* stored = store_.per_constraint(plan.store_number);
  if (stored == nullptr) return {};
  Demand* demand = keeps_indexes_ && stored->all().alive > few
                       ? demand_for(Instantiation::of(unifier_, *plan.constraint, pattern))
                       : nullptr;
  Vec<Constraint*> found;
  if (demand == nullptr) {
    for (Chain rest = stored->all().chain; !rest.empty(); rest = rest.rest()) {
      Constraint& member = rest.first();
      if (member.plan().constraint != plan.constraint) continue;
      if (store_.is_alive(member)) found.push_back(&member);
    }
  } else {
    if (modes != nullptr) modes->note(*demand->instantiation);
    ArgumentIndex& index = own_index_for(*demand->instantiation);
    const std::size_t lag = index.lag(store_);
    index.update(unifier_, store_);
    ArgumentIndex::Found result = index.find(unifier_, store_, pattern);
    demand->outdated += result.outdated;
    earn(demand->credit, lag + result.outdated);
    found = std::move(result.candidates);
  }
  std::ranges::sort(found, {}, &Constraint::identity);
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

void Lookups::earn(Credit& credit, std::size_t work) {
  if (work <= few || !keeps_indexes_) return;
  credit += static_cast<Credit>(work);
  has_credit_ = true;
}

[[gnu::noinline]] void Lookups::spend_credit() {
  if (store_.is_unused()) return;
  if (mention_credit_ > 0) {
    const LazyIndexes* indexes = store_.lazy_indexes();
    const MentionIndex none;
    if ((indexes != nullptr ? indexes->mentions : none).lag(substitution(), store_) > small_lag) {
      const std::size_t work = own_indexes().mentions.update(substitution(), store_);
      mention_credit_ = std::max<Credit>(0, mention_credit_ - static_cast<Credit>(work));
    }
  }
  has_credit_ = mention_credit_ > 0;
  for (Demand& demand : demands_) {
    if (demand.credit == 0) continue;
    const ArgumentIndex* index = index_for(*demand.instantiation);
    const bool is_outdated = index == nullptr || demand.outdated > index->size() + small_lag;
    if (is_outdated || index->lag(store_) > small_lag) {
      ArgumentIndex& own = own_index_for(*demand.instantiation);
      if (is_outdated) {
        own.clear();
        demand.outdated = 0;
      }
      demand.credit = std::max<Credit>(0, demand.credit - static_cast<Credit>(own.lag(store_)));
      own.update(unifier_, store_);
    }
    has_credit_ = has_credit_ || demand.credit > 0;
  }
}

}  // namespace chrkanren
