#include "domains/domain.hpp"

#include <optional>

#include "domains/bound.hpp"
#include "limits/meter.hpp"
#include "term/host.hpp"
#include "term/traversal.hpp"

namespace chrkanren::domains {
namespace {

Term record_type;
Term empty;

struct Interval {
  Bound low;
  Bound high;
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

// A set's intervals, by number.
class Intervals {
 public:
  explicit Intervals(Interval only) : hull_(only), count_(1) {}
  static std::optional<Intervals> of(Term term) {
    if (const Fields* fields = fields_of(term)) return Intervals(*fields, term == empty);
    if (Bound::is_integer(term)) return Intervals({Bound(term), Bound(term)});
    return std::nullopt;
  }

  std::size_t count() const { return count_; }
  Interval operator[](std::size_t i) const {
    return {i == 0 ? hull_.low : cuts_[2 * i - 1], i + 1 == count_ ? hull_.high : cuts_[2 * i]};
  }
  // The first interval that does not lie below `n`, or `count()`.
  std::size_t reaching(Bound n) const {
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
  Intervals(const Fields& fields, bool is_empty)
      : hull_{fields.min, fields.max}, count_(is_empty ? 0 : 1) {
    if (!fields.cuts.is_true()) return;
    cuts_ = reinterpret_cast<const Bound*>(SCM_I_VECTOR_ELTS(fields.cuts.scm()));
    count_ += SCM_I_VECTOR_LENGTH(fields.cuts.scm()) / 2;
  }

  Interval hull_;
  std::size_t count_;
  const Bound* cuts_ = nullptr;
};

// Takes intervals in ascending order, with gaps between them.
class Builder {
 public:
  void add(Bound low, Bound high) {
    if (high < low) return;
    ends_.push(low.term());
    ends_.push(high.term());
  }
  Term finish() const {
    const Terms ends = ends_.items();
    if (ends.empty()) return empty;
    Meter::note_work(ends.size());
    Bound size(static_cast<Fixnum>(ends.size() / 2));
    for (std::size_t i = 0; i < ends.size(); i += 2) {
      size = size + (Bound(ends[i + 1]) - Bound(ends[i]));
    }
    const Terms cuts = ends.subspan(1, ends.size() - 2);
    return record_of(Bound(ends.front()), Bound(ends.back()), size,
                     cuts.empty() ? Term::boolean(false) : vector_of(cuts));
  }

 private:
  Stack<Term, 64> ends_;
};

bool is_subset(const Intervals& a, const Intervals& b) {
  std::size_t j = 0;
  for (std::size_t i = 0; i < a.count(); ++i) {
    while (j < b.count() && b[j].high < a[i].low) ++j;
    if (j == b.count() || a[i].low < b[j].low || b[j].high < a[i].high) return false;
  }
  return true;
}

bool are_disjoint(const Intervals& a, const Intervals& b) {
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

Term intersect(Term domain, const std::optional<Intervals>& other) {
  const std::optional own = Intervals::of(domain);
  if (!own || !other) return {};
  const Intervals& a = *own;
  const Intervals& b = *other;
  Meter::note_work(a.count() + b.count());
  if (is_subset(a, b)) return domain;
  Builder result;
  for (std::size_t i = 0, j = 0; i < a.count() && j < b.count();) {
    result.add(std::max(a[i].low, b[j].low), std::min(a[i].high, b[j].high));
    ++(a[i].high < b[j].high ? i : j);
  }
  return result.finish();
}

// No integer is as high as +inf.0, or as low as -inf.0.
std::optional<Intervals> between(Term low, Term high) {
  const auto is_bound = [](Term end) { return Bound::is_integer(end) || Bound::is_infinity(end); };
  if (!is_bound(low) || !is_bound(high)) return std::nullopt;
  const bool is_empty =
      Bound::is_infinity(low) ? Bound(high) <= Bound(low) : Bound(high) < Bound(low);
  return is_empty ? Intervals::of(empty) : Intervals({Bound(low), Bound(high)});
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

Term interval(Term low, Term high) {
  const std::optional set = between(low, high);
  if (!set) return {};
  if (set->count() == 0) return empty;
  return record_of(Bound(low), Bound(high), (Bound(high) - Bound(low)).next(),
                   Term::boolean(false));
}

Term union_all(Term list) {
  if (scm_ilength(list.scm()) < 0) return {};
  Stack<Interval, 64> parts;
  for (; list.is_pair(); list = list.cdr()) {
    const std::optional set = Intervals::of(list.car());
    if (!set) return {};
    for (std::size_t i = 0; i < set->count(); ++i) parts.push((*set)[i]);
  }
  if (parts.empty()) return empty;
  std::ranges::sort(parts.items(), [](Interval a, Interval b) { return a.low < b.low; });
  Builder result;
  Interval run = parts.items().front();
  for (const Interval part : parts.items()) {
    if (run.high.next() < part.low) {
      result.add(run.low, run.high);
      run = part;
    }
    run.high = std::max(run.high, part.high);
  }
  result.add(run.low, run.high);
  return result.finish();
}

Term min(Term domain) { return field_or<&Fields::min>(domain, domain); }
Term max(Term domain) { return field_or<&Fields::max>(domain, domain); }
Term size(Term domain) { return field_or<&Fields::size>(domain, Term::fixnum(1)); }

Term contains(Term domain, Term object) {
  const std::optional set = Intervals::of(domain);
  if (!set) return {};
  if (!Bound::is_integer(object)) return Term::boolean(false);
  const std::size_t i = set->reaching(Bound(object));
  return Term::boolean(i < set->count() && (*set)[i].low <= Bound(object));
}

Term intervals(Term domain) {
  const std::optional set = Intervals::of(domain);
  if (!set) return {};
  Term pairs = Term::nil();
  for (std::size_t i = set->count(); i-- > 0;) {
    pairs = cons(cons((*set)[i].low.term(), (*set)[i].high.term()), pairs);
  }
  return pairs;
}

Term intersection(Term domain, Term other) { return intersect(domain, Intervals::of(other)); }
Term from(Term domain, Term low) { return intersect(domain, between(low, min(empty))); }
Term up_to(Term domain, Term high) { return intersect(domain, between(max(empty), high)); }

Term remove(Term domain, Term other) {
  const std::optional own = Intervals::of(domain);
  const std::optional unwanted = Intervals::of(other);
  if (!own || !unwanted) return {};
  const Intervals& a = *own;
  const Intervals& b = *unwanted;
  if (are_disjoint(a, b)) return domain;
  Builder result;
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

Term shift(Term domain, Term distance) {
  const std::optional set = Intervals::of(domain);
  if (!set || !Bound::is_integer(distance)) return {};
  Builder result;
  for (std::size_t i = 0; i < set->count(); ++i) {
    result.add((*set)[i].low + Bound(distance), (*set)[i].high + Bound(distance));
  }
  return result.finish();
}

Term negate(Term domain) {
  const std::optional set = Intervals::of(domain);
  if (!set) return {};
  Builder result;
  for (std::size_t i = set->count(); i-- > 0;) {
    result.add(Bound(0) - (*set)[i].high, Bound(0) - (*set)[i].low);
  }
  return result.finish();
}

Term change(Term before, Term after) {
  if (!min(before) || !min(after)) return {};
  if (before == after) return Term::fixnum(0);
  return Term::fixnum(shrank | (Bound(min(before)) < Bound(min(after)) ? min_rose : 0) |
                      (Bound(max(after)) < Bound(max(before)) ? max_fell : 0));
}

}  // namespace chrkanren::domains
