#include "rules/propagate/narrowing.hpp"

#include "domains/bound.hpp"
#include "domains/domain.hpp"
#include "goal/operator.hpp"

namespace chrkanren {
namespace {

// The overseer hears of one narrowing in so many, if the domain has more values than that.
constexpr Fixnum oversight_period = 16;
constexpr Fixnum overseen_size = 256;

bool have_same_bounds(Term a, Term b) {
  return domains::min(a) == domains::min(b) && domains::max(a) == domains::max(b);
}

}  // namespace

void Narrowing::begin(Term attribute, const char* who) {
  who_ = who;
  attribute_ = &demons_.attribute_in(attribute, who);
  if (!attribute_->holds_domains) refuse(who, "an attribute with #:domains?", walk(attribute));
}

Term Narrowing::narrow(Terms arguments) {
  begin(arguments[0], "attribute-narrow");
  return intersect(arguments[1], walk(arguments[2]), nullptr) ? Term::nil() : Term();
}

Term Narrowing::narrow_each(Terms arguments) {
  begin(arguments[0], "attribute-narrow-each");
  return carry_out(arguments[1], ending_of(arguments[1]), [](Term term) { return term; });
}

Term Narrowing::filter(Terms arguments) {
  begin(arguments[0], "attribute-filter");
  const Term terms = walk(arguments[1]);
  const Term procedure = walk(arguments[2]);
  const Term datum = unifier_.substitution.resolve(arguments[3]);
  if (!terms.is_vector()) refuse(who_, "a vector", terms);
  if (!procedure.is_procedure()) refuse(who_, "a procedure", procedure);

  const Term values = attribute_map(Term::object(attribute_), terms);
  const Term outcome = Extent::current()->ask(procedure, std::array{datum, values});
  Term ending = ending_of(outcome);
  if (const auto* callee = ending.as<Operator>(); callee != nullptr && callee->arity == 2) {
    ending = Term::object(make<Goal>(Goal::Kind::call, ending, list(capture(datum), terms)));
  }
  return carry_out(outcome, ending, [&](Term position) {
    if (!position.is_fixnum() || static_cast<std::size_t>(position.to_fixnum()) >= terms.arity()) {
      refuse(who_, "a position in its vector", position);
    }
    return terms.child(static_cast<std::size_t>(position.to_fixnum()));
  });
}

// Brent's algorithm finds a circle.
Term Narrowing::ending_of(Term outcome) const {
  Term landmark;
  Term rest = walk(outcome);
  for (std::size_t count = 1; rest.is_pair(); rest = walk(rest.cdr()), ++count) {
    if (rest == landmark) refuse(who_, "an outcome that ends", outcome);
    if ((count & (count - 1)) == 0) landmark = rest;
  }
  return rest;
}

template <class TermAt>
Term Narrowing::carry_out(Term outcome, Term ending, TermAt term_at) {
  const Demon* spared = nullptr;
  if (ending == Term::boolean(true)) {
    spared = demons_.running();
  } else if (!ending.is_nil()) {
    if (ending.as<Goal>() == nullptr) refuse(who_, "an outcome to end in (), #t or a goal", ending);
    if (ending == value_of(Builtin::fail) || !demons_.retire({})) return {};
  }
  for (Term rest = walk(outcome); rest.is_pair(); rest = walk(rest.cdr())) {
    const Term entry = walk(rest.car());
    if (!entry.is_pair()) refuse(who_, "an outcome of pairs", entry);
    if (!intersect(term_at(entry.car()), walk(entry.cdr()), spared)) return {};
  }
  const bool has_sequel = ending.as<Goal>() != nullptr && ending != value_of(Builtin::succeed);
  return has_sequel ? ending : Term::nil();
}

bool Narrowing::intersect(Term term, Term domain, const Demon* spared) {
  const Walked walked = unifier_.walk(term);
  const bool is_open = walked.term.is_variable();
  Attribution attribution = attribution_of(*attribute_, walked.suspensions);
  const Term before = is_open ? attribution.value : walked.term;
  const Term after = domains::intersection(before, domain);
  if (!after) {
    if (!domains::size(domain)) refuse(who_, "a domain", domain);
    refuse(who_, "an integer, or a variable that has a domain", walked.term);
  }
  if (after == before) return true;

  const Term size = domains::size(after);
  if (size.is_fixnum() && size.to_fixnum() < 2) {
    return size.to_fixnum() == 1 && unifier_.unify(walked.term, domains::min(after));
  }
  if (unifier_.is_frozen(walked.term)) return false;
  attribution.is_held = may_be_creeping(attribution, after);
  attribution.value = after.as_ground();
  if (!attribution.is_held) ++attribution.version;
  set_attribution(unifier_.substitution, walked, attribution);
  if (attribution.is_held) {
    demons_.tell(attribute_->overseer, walked.term, before);
  } else {
    demons_.signal(attribution.subscriptions,
                   static_cast<Events>(domains::change(before, after).to_fixnum()),
                   spared != nullptr && have_same_bounds(after, domain) ? spared : nullptr);
  }
  return true;
}

bool Narrowing::may_be_creeping(const Attribution& before, Term after) const {
  if (!attribute_->overseer.is_true()) return false;
  if (before.is_held || !Bound::is_integer(domains::size(before.value))) return true;
  return before.version % oversight_period == oversight_period - 2 &&
         Bound(overseen_size) < Bound(domains::size(after));
}

}  // namespace chrkanren
