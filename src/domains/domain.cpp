#include "domains/domain.hpp"

#include "domains/bound.hpp"
#include "limits/meter.hpp"
#include "term/host.hpp"
#include "term/traversal.hpp"

namespace chrkanren::domains {
namespace {

Term record_type;
Term empty;

template <class End>
struct Interval {
  End low;
  End high;
};

// A domain is a Scheme record with these fields. Its intervals ascend, with gaps between them, so
// each set has one form and `equal?` compares sets. An operation costs by the number of gaps.
struct Fields {
  Bound min;
  Bound max;
  Bound size;
  Term cuts;  // a vector of the ends that lie between `min` and `max`, or #f if there are none
};
struct Record {
  Word header;
  Fields fields;
};

Word record_header() { return record_type.identity() | scm_tc3_struct; }

const Fields* fields_of(Term term) {
  if (!term.is_struct()) return nullptr;
  const auto* record = reinterpret_cast<const Record*>(term.identity());
  return record->header == record_header() ? &record->fields : nullptr;
}

// Scheme reads a record's fields, so they must not carry the ground bit.
Term plain(Term term) { return Term(term.scm()); }
Bound plain(Bound bound) { return Bound(plain(bound.term())); }

Term record_of(Bound min, Bound max, Bound size, Term cuts) {
  const Fields fields{plain(min), plain(max), plain(size), plain(cuts)};
  return Term::object(make<Record>(record_header(), fields)).as_ground();
}

bool is_set(Term term) { return fields_of(term) != nullptr || Bound::is_integer(term); }

bool is_small_set(Term term) {
  const Fields* fields = fields_of(term);
  if (fields == nullptr) return SmallBound::fits(term);
  return SmallBound::fits(fields->min.term()) && SmallBound::fits(fields->max.term());
}

// A set's intervals, by number. `End` is `Bound`, or `SmallBound` for a small set.
template <class End>
class Intervals {
 public:
  Intervals(End low, End high) : hull_{low, high}, count_(high < low ? 0 : 1) {}
  explicit Intervals(Term set) : hull_{End(set), End(set)} {
    const Fields* fields = fields_of(set);
    if (fields == nullptr) return;
    hull_ = {End(fields->min.term()), End(fields->max.term())};
    if (fields->cuts.is_true()) {
      cuts_ = reinterpret_cast<const Term*>(SCM_I_VECTOR_ELTS(fields->cuts.scm()));
      count_ += SCM_I_VECTOR_LENGTH(fields->cuts.scm()) / 2;
    } else if (set == empty) {
      count_ = 0;
    }
  }

  std::size_t count() const { return count_; }
  Interval<End> operator[](std::size_t i) const {
    return {i == 0 ? hull_.low : End(cuts_[2 * i - 1]),
            i + 1 == count_ ? hull_.high : End(cuts_[2 * i])};
  }
  // The first interval that does not lie below `n`, or `count()`.
  std::size_t reaching(End n) const {
    std::size_t first = 0;
    for (std::size_t end = count_; first < end;) {
      const std::size_t middle = (first + end) / 2;
      if ((*this)[middle].high < n) {
        first = middle + 1;
      } else {
        end = middle;
      }
    }
    return first;
  }

 private:
  Interval<End> hull_;
  std::size_t count_ = 1;
  const Term* cuts_ = nullptr;
};

// Calls `operation` on the intervals of each of `sets`. Gives nothing if one is not a set.
template <class Operation, class... Sets>
Term on_intervals(Operation operation, Sets... sets) {
  if ((is_small_set(sets) && ...)) return operation(Intervals<SmallBound>(sets)...);
  return (is_set(sets) && ...) ? operation(Intervals<Bound>(sets)...) : Term();
}

// Takes intervals in ascending order, with gaps between them.
template <class End>
class Builder {
 public:
  void add(End low, End high) {
    if (high < low) return;
    ends_.push(low.term());
    ends_.push(high.term());
    size_ = size_ + (high - low).next();
  }
  Term finish() const {
    const Terms ends = ends_.items();
    if (ends.empty()) return empty;
    const Terms cuts = ends.subspan(1, ends.size() - 2);
    return record_of(Bound(ends.front()), Bound(ends.back()), Bound(size_.term()),
                     cuts.empty() ? Term::boolean(false) : vector_of(cuts));
  }

 private:
  Stack<Term, 64> ends_;
  End size_{0};
};

template <class End>
bool is_subset(const Intervals<End>& a, const Intervals<End>& b) {
  std::size_t j = 0;
  for (std::size_t i = 0; i < a.count(); ++i) {
    while (j < b.count() && b[j].high < a[i].low) ++j;
    if (j == b.count() || a[i].low < b[j].low || b[j].high < a[i].high) return false;
  }
  return true;
}

template <class End>
bool are_disjoint(const Intervals<End>& a, const Intervals<End>& b) {
  std::size_t i = b.count() > 0 ? a.reaching(b[0].low) : 0;
  for (std::size_t j = 0; i < a.count() && j < b.count();) {
    if (a[i].high < b[j].low) {
      ++i;
    } else if (b[j].high < a[i].low) {
      ++j;
    } else {
      return false;
    }
  }
  return true;
}

template <class End>
Term common_part(const Intervals<End>& a, const Intervals<End>& b) {
  Builder<End> result;
  for (std::size_t i = 0, j = 0; i < a.count() && j < b.count();) {
    result.add(std::max(a[i].low, b[j].low), std::min(a[i].high, b[j].high));
    ++(a[i].high < b[j].high ? i : j);
  }
  return result.finish();
}

template <class End>
Term difference(const Intervals<End>& a, const Intervals<End>& b) {
  Builder<End> result;
  for (std::size_t i = 0, j = 0; i < a.count(); ++i) {
    auto [low, high] = a[i];
    while (j < b.count() && b[j].high < low) ++j;
    for (; j < b.count() && b[j].high < high; low = b[j++].high.next()) {
      if (low < b[j].low) result.add(low, b[j].low.previous());
    }
    if (j == b.count() || high < b[j].low) {
      result.add(low, high);
    } else if (low < b[j].low) {
      result.add(low, b[j].low.previous());
    }
  }
  return result.finish();
}

template <class End>
Term union_of(Term list) {
  Stack<Interval<End>, 64> parts;
  for (; list.is_pair(); list = list.cdr()) {
    const Intervals<End> set(list.car());
    for (std::size_t i = 0; i < set.count(); ++i) parts.push(set[i]);
  }
  if (parts.empty()) return empty;
  std::ranges::sort(parts.items(), [](auto a, auto b) { return a.low < b.low; });
  Builder<End> result;
  Interval<End> run = parts.items().front();
  for (const Interval<End> part : parts.items()) {
    if (run.high.next() < part.low) {
      result.add(run.low, run.high);
      run = part;
    }
    run.high = std::max(run.high, part.high);
  }
  result.add(run.low, run.high);
  return result.finish();
}

bool is_bound(Term end) { return Bound::is_integer(end) || Bound::is_infinity(end); }

// The values of `domain` from `low` to `high`.
Term clip(Term domain, Term low, Term high) {
  if (!SmallBound::fits(low) || !SmallBound::fits(high) || !is_small_set(domain)) {
    const Term range = interval(low, high);
    return range ? intersection(domain, range) : range;
  }
  const Intervals<SmallBound> range{SmallBound(low), SmallBound(high)};
  const Intervals<SmallBound> own(domain);
  return is_subset(own, range) ? domain : common_part(own, range);
}

template <Bound Fields::*Field>
Term field_or(Term domain, Term of_an_integer) {
  if (const Fields* fields = fields_of(domain)) return (fields->*Field).term();
  return Bound::is_integer(domain) ? of_an_integer : Term();
}

}  // namespace

void initialize() {
  if (record_type) return;
  const Term fields =
      list(Term::symbol("min"), Term::symbol("max"), Term::symbol("size"), Term::symbol("cuts"));
  record_type = Term(scm_call_2(core_binding("make-record-type").scm(),
                                Term::symbol("domain").scm(), fields.scm()));
  const Bound infinity{Term(scm_inf())};
  empty = record_of(infinity, Bound(0) - infinity, Bound(0), Term::boolean(false));
}

Term is_domain(Term object) { return Term::boolean(fields_of(object) != nullptr); }

// No integer is as high as +inf.0, or as low as -inf.0.
Term interval(Term low, Term high) {
  if (!is_bound(low) || !is_bound(high)) return {};
  if (Bound(high) < Bound(low) || (!Bound::is_integer(low) && Bound(high) <= Bound(low))) {
    return empty;
  }
  return record_of(Bound(low), Bound(high), (Bound(high) - Bound(low)).next(),
                   Term::boolean(false));
}

Term union_all(Term list) {
  if (scm_ilength(list.scm()) < 0) return {};
  bool are_small = true;
  for (Term rest = list; rest.is_pair(); rest = rest.cdr()) {
    if (!is_set(rest.car())) return {};
    are_small = are_small && is_small_set(rest.car());
  }
  return are_small ? union_of<SmallBound>(list) : union_of<Bound>(list);
}

Term min(Term domain) { return field_or<&Fields::min>(domain, domain); }
Term max(Term domain) { return field_or<&Fields::max>(domain, domain); }
Term size(Term domain) { return field_or<&Fields::size>(domain, Term::fixnum(1)); }

Term contains(Term domain, Term object) {
  if (!Bound::is_integer(object)) return is_set(domain) ? Term::boolean(false) : Term();
  return on_intervals(
      [](const auto& a, const auto& b) { return Term::boolean(!are_disjoint(a, b)); }, domain,
      object);
}

Term intervals(Term domain) {
  if (!is_set(domain)) return {};
  const Intervals<Bound> set(domain);
  Term pairs = Term::nil();
  for (std::size_t i = set.count(); i-- > 0;) {
    pairs = cons(cons(set[i].low.term(), set[i].high.term()), pairs);
  }
  return pairs;
}

Term intersection(Term domain, Term other) {
  const auto intersect = [=](const auto& a, const auto& b) {
    if (domain == other || is_subset(a, b)) return domain;
    return fields_of(other) != nullptr && is_subset(b, a) ? other : common_part(a, b);
  };
  return on_intervals(intersect, domain, other);
}

Term from(Term domain, Term low) {
  return is_set(domain) ? clip(domain, low, max(domain)) : Term();
}
Term up_to(Term domain, Term high) {
  return is_set(domain) ? clip(domain, min(domain), high) : Term();
}

Term remove(Term domain, Term other) {
  return on_intervals(
      [=](const auto& a, const auto& b) { return are_disjoint(a, b) ? domain : difference(a, b); },
      domain, other);
}

Term shift(Term domain, Term distance) {
  if (!Bound::is_integer(distance)) return {};
  const auto move = []<class End>(const Intervals<End>& set, const Intervals<End>& step) {
    Builder<End> result;
    for (std::size_t i = 0; i < set.count(); ++i) {
      result.add(set[i].low + step[0].low, set[i].high + step[0].low);
    }
    return result.finish();
  };
  return on_intervals(move, domain, distance);
}

Term negate(Term domain) {
  const auto mirror = []<class End>(const Intervals<End>& set) {
    Builder<End> result;
    for (std::size_t i = set.count(); i-- > 0;) {
      result.add(End(0) - set[i].high, End(0) - set[i].low);
    }
    return result.finish();
  };
  return on_intervals(mirror, domain);
}

Term change(Term before, Term after) {
  if (!min(before) || !min(after)) return {};
  if (before == after) return Term::fixnum(0);
  return Term::fixnum(shrank | (Bound(min(before)) < Bound(min(after)) ? min_rose : 0) |
                      (Bound(max(after)) < Bound(max(before)) ? max_fell : 0));
}

}  // namespace chrkanren::domains
