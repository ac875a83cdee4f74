#include "rules/store/ordered_index.hpp"

#include <cmath>

#include "limits/meter.hpp"

namespace chrkanren {

std::optional<double> approximation_of(Term walked) {
  if (walked.is_fixnum()) return static_cast<double>(walked.to_fixnum());
  if (!walked.is_number() || scm_is_real(walked.scm()) == 0) return {};
  const double number = scm_to_double(walked.scm());
  return std::isfinite(number) ? std::optional(number) : std::nullopt;
}

double OrderedIndex::number_of(const Substitution& substitution,
                               const Constraint& constraint) const {
  const Reached reached = follow(substitution, constraint.arguments(), *path_);
  return reached.arrived ? approximation_of(reached.term).value_or(no_number) : no_number;
}

std::size_t OrderedIndex::lag(const PerConstraintStore& stored, std::size_t most) const {
  if (next_serial_ == 0) return std::min<std::size_t>(stored.all().alive, most);
  std::size_t unread = 0;
  for (Chain rest = stored.all().chain;
       unread < most && !rest.empty() && rest.first().serial() >= next_serial_;
       rest = rest.rest()) {
    ++unread;
  }
  return unread;
}

void OrderedIndex::update(const Substitution& substitution, const PerConstraintStore& stored,
                          const Statuses& statuses, Generation now) {
  // Starting again when most entries are dead keeps it in proportion to the store.
  if (entries_.size() / 2 > stored.all().alive) *this = {store_number_, key_, *path_};
  for (Chain rest = stored.all().chain; !rest.empty() && rest.first().serial() >= next_serial_;
       rest = rest.rest()) {
    Constraint& member = rest.first();
    if (!statuses.is_alive(member)) continue;
    Meter::note_turn();
    const Hash key = key_ != nullptr ? key_->hash(substitution, member.arguments()) : Key::seed;
    entries_.insert({key, number_of(substitution, member), &member}, now);
  }
  next_serial_ = statuses.next_serial();
}

std::pair<std::size_t, std::size_t> OrderedIndex::positions(Hash key, Interval interval) const {
  const std::size_t begin = entries_.count([&](const Entry& entry) {
    return entry.key != key ? entry.key < key : entry.number < interval.low;
  });
  const std::size_t end = entries_.count([&](const Entry& entry) {
    return entry.key != key ? entry.key < key : entry.number <= interval.high;
  });
  return {begin, std::max(begin, end)};
}

std::size_t OrderedIndex::count(Hash key, Interval interval) const {
  std::size_t total = 0;
  for (const Interval each : {Interval{no_number, no_number}, interval}) {
    const auto [begin, end] = positions(key, each);
    total += end - begin;
  }
  return total;
}

Vec<OrderedIndex::Entry> OrderedIndex::find(Hash key, Interval interval) const {
  Vec<Entry> found;
  for (const Interval each : {Interval{no_number, no_number}, interval}) {
    const auto [begin, end] = positions(key, each);
    std::ranges::copy(entries_.slice(begin, end), std::back_inserter(found));
  }
  return found;
}

}  // namespace chrkanren
