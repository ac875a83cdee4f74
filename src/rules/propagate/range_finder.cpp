#include "rules/propagate/range_finder.hpp"

#include <cmath>

#include "limits/meter.hpp"
#include "rules/compile/range.hpp"

namespace chrkanren {
namespace {

// Filing a constraint costs about a tenth of this many tries.
constexpr Steps tries_for_an_entry = 128;
constexpr std::size_t few = 16;

}  // namespace

Chain RangeFinder::narrowed(const PlannedOccurrence& planned, const Stage& stage, Bucket bucket,
                            Hash key, Steps tries) {
  const Steps credit = tries - spent_;
  if (credit < least_credit_) return bucket.chain;
  const StoreNumber number = planned.addresses[stage.number].store_number;
  const OrderedIndex blank(number, stage.key, stage.range->path);
  const auto affordable = static_cast<std::size_t>(std::max<Steps>(credit / tries_for_an_entry, 0));
  const OrderedIndex* known = store_.ordered_index(blank);
  const std::size_t lag =
      (known != nullptr ? *known : blank).lag(*store_.per_constraint(number), affordable);
  // Counting takes time too, so after a refusal it waits until there is more to spend.
  least_credit_ = lag < affordable ? 0 : credit + credit / 4;
  if (lag >= affordable) return bucket.chain;
  spent_ += static_cast<Steps>(lag) * tries_for_an_entry;
  const std::optional<Interval> interval = interval_of(*stage.range);
  if (!interval) return bucket.chain;

  const Substitution& substitution = evaluator_.unifier.substitution;
  OrderedIndex& index = store_.updated_index(substitution, blank);
  const std::size_t count = index.count(key, *interval);
  if (count > bucket.alive / 8) {
    spent_ += tries_for_an_entry;
    // Dead entries may be what makes it look useless.
    if (index.size() > store_.per_constraint(number)->all().alive + count / 2) index = blank;
    return bucket.chain;
  }
  // A join that ends at its first match may find that sooner by trying each in turn.
  if (count > few && planned.occurrence->may_end_early) {
    Chain rest = bucket.chain;
    for (std::size_t i = 0; i < count && !rest.empty(); ++i, rest = rest.rest()) {
      if (store_.is_alive(rest.first()) && index.is_within(substitution, rest.first(), *interval)) {
        return bucket.chain;
      }
    }
  }
  spent_ -= static_cast<Steps>(bucket.alive - count);

  Meter::note_work(count);
  Vec<OrderedIndex::Entry> found = index.find(key, *interval);
  std::ranges::sort(found, {}, [](const auto& entry) { return entry.constraint->serial(); });
  Chain candidates;
  for (const OrderedIndex::Entry& entry : found) {
    if (store_.is_alive(*entry.constraint)) {
      candidates = Chain(*entry.constraint, candidates);
    } else {
      index.drop(entry, store_.generation());
    }
  }
  return candidates;
}

std::optional<Interval> RangeFinder::interval_of(const Range& range) {
  for (const auto [external, native] : range.assumptions) {
    if (evaluator_.external(external).value != native->procedure) return {};
  }
  Interval interval;
  for (const Range::Inequality& inequality : range.inequalities) {
    double sum = 0;
    double magnitude = 0;
    for (const auto [sign, form] : inequality.summands) {
      const std::optional<double> number = approximation_of(value_of(*form));
      if (!number) return {};
      sum += sign * *number;
      magnitude += std::abs(*number);
    }
    // More than all the rounding errors, here and in the guard.
    const auto roundings = static_cast<double>(4 * (inequality.summands.size() + 1));
    sum += roundings * (magnitude * std::numeric_limits<double>::epsilon() +
                        std::numeric_limits<double>::min());
    if (!std::isfinite(sum + 2 * magnitude)) return {};
    if (inequality.sign > 0) {
      interval.low = std::max(interval.low, -sum);
    } else {
      interval.high = std::min(interval.high, sum);
    }
  }
  return interval;
}

Term RangeFinder::value_of(const Form& form) {
  if (form.kind == Form::Kind::quote) return form.datum;
  if (form.kind == Form::Kind::slot) {
    return evaluator_.unifier.walk(evaluator_.registers[form.index]).term;
  }
  Link::Entry& entry = evaluator_.external(form.index);
  if (entry.thunk && entry.epoch < evaluator_.extent.epoch()) evaluator_.read(entry);
  return entry.value;
}

}  // namespace chrkanren
