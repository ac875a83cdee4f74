#include "rules/store/conflict_set.hpp"

#include "term/arithmetic.hpp"

namespace chrkanren {
namespace {

const Aggregate& aggregate_of(const Match& match, const Tuple& support) {
  return match.planned->rule->waiting->aggregates[support.number];
}

// `sign` is 1 for a term that comes, and -1 for one that goes.
void count_term(Tally& tally, Term term, Fixnum sign) {
  if (term.is_variable()) {
    tally.unbound_terms += sign;
    return;
  }
  if (scm_is_inexact(term.scm()) != 0) tally.inexact_terms += sign;
  tally.sum = (sign > 0 ? arithmetic::add : arithmetic::subtract)(
      tally.sum, Term(scm_inexact_to_exact(term.scm())));
}

}  // namespace

Hash Tuple::hash() const {
  Hash hash = number;
  for (const Constraint* member : members) hash = mix(mix(hash, 0), member->serial());
  return hash;
}

std::strong_ordering operator<=>(const Tuple& a, const Tuple& b) {
  if (a.number != b.number) return a.number <=> b.number;
  return std::lexicographical_compare_three_way(
      a.members.begin(), a.members.end(), b.members.begin(), b.members.end(),
      [](const Constraint* x, const Constraint* y) { return x->serial() <=> y->serial(); });
}

Hash ConflictSet::Part::hash() const {
  return mix(mix(match->hash(), identity), support != nullptr ? support->hash() : 0);
}

bool ConflictSet::Part::operator<(const Part& other) const {
  if (identity != other.identity) return identity < other.identity;
  if (const auto order = *match <=> *other.match; std::is_neq(order)) return std::is_lt(order);
  return other.support != nullptr && (support == nullptr || *support < *other.support);
}

bool ConflictSet::Turn::operator<(const Turn& other) const {
  if (priority != other.priority) {
    if (arithmetic::less(priority, other.priority).is_true()) return true;
    if (arithmetic::less(other.priority, priority).is_true()) return false;
  }
  return *tuple < *other.tuple;
}

Vec<Constraint*> ConflictSet::take_changes() {
  Vec<Constraint*> changed;
  for (; changes_ != nullptr; changes_ = changes_->earlier) changed.push_back(changes_->constraint);
  std::ranges::sort(changed, {}, &Constraint::serial);
  changed.erase(std::unique(changed.begin(), changed.end()), changed.end());
  return changed;
}

const Match* ConflictSet::find(const Tuple& tuple) const {
  const Entry* entry = matches_.find({&tuple});
  return entry != nullptr ? entry->match : nullptr;
}

Match& ConflictSet::own(const Match& match, Generation now) {
  Match* mine = matches_.find({match.tuple})->match;
  if (mine->generation == now) return *mine;
  mine = make<Match>(*mine);
  mine->generation = now;
  matches_.insert({mine->tuple, mine}, now);
  return *mine;
}

Match& ConflictSet::add(const Tuple& tuple, const PlannedWaiting& planned, Generation now) {
  auto* match = make<Match>(make<Tuple>(tuple), &planned, now, Vec<Tally>(planned.probes.size()));
  matches_.insert({match->tuple, match}, now);
  for (const Constraint* member : tuple.members) {
    parts_.insert({member->serial(), match->tuple, nullptr}, now);
  }
  return *match;
}

void ConflictSet::remove(Match& match) {
  make_stale(match);
  set_priority(match, {});
  for (const Constraint* member : match.tuple->members) {
    parts_.erase({member->serial(), match.tuple, nullptr}, match.generation);
  }
  matches_.erase({match.tuple}, match.generation);
}

Vec<ConflictSet::Part> ConflictSet::parts_of(Serial identity) const {
  return parts_.slice(parts_.count([=](const Part& part) { return part.identity < identity; }),
                      parts_.count([=](const Part& part) { return part.identity <= identity; }));
}

void ConflictSet::add_support(Match& match, Support support) {
  Tally& tally = match.tallies[support.tuple->number];
  if (tally.supports.find(support) != nullptr) return;
  support.tuple = make<Tuple>(*support.tuple);
  tally.supports.insert(support, match.generation);
  if (aggregate_of(match, *support.tuple).kind == Aggregate::Kind::sum) {
    count_term(tally, support.value, 1);
  }
  for (const Constraint* member : support.tuple->members) {
    parts_.insert({member->serial(), match.tuple, support.tuple}, match.generation);
  }
}

void ConflictSet::remove_support(Match& match, const Tuple& tuple) {
  Tally& tally = match.tallies[tuple.number];
  const Aggregate::Kind kind = aggregate_of(match, tuple).kind;
  if (kind == Aggregate::Kind::sum) count_term(tally, tally.supports.find({&tuple})->value, -1);
  if (kind == Aggregate::Kind::none) tally.is_stale = true;
  tally.supports.erase({&tuple}, match.generation);
  for (const Constraint* member : tuple.members) {
    parts_.erase({member->serial(), match.tuple, &tuple}, match.generation);
  }
}

void ConflictSet::make_stale(Match& match) {
  for (Tally& tally : match.tallies) {
    for (const Support& support : tally.supports.items()) remove_support(match, *support.tuple);
    tally.is_stale = true;
  }
}

void ConflictSet::set_priority(Match& match, Term priority) {
  if (match.priority == priority) return;
  if (match.priority) due_.erase({match.priority, match.tuple}, match.generation);
  match.priority = priority;
  if (priority) due_.insert({priority, match.tuple}, match.generation);
}

}  // namespace chrkanren
