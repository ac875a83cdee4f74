#include "rules/compile/waiting.hpp"

#include "term/host.hpp"

namespace chrkanren {
namespace {

bool overlap(const Slots& a, const Slots& b) { return std::ranges::find_first_of(a, b) != a.end(); }

[[noreturn]] void refuse(const Rule& rule, const Clause& clause, const char* reason) {
  raise_error("~a: in the head ~s: ~a", rule.site.source.name, clause.text, Term::string(reason));
}

// A guard waits if it needs a result. So does a test to the right of an aggregate, which may rely
// on that. Gives the variables that have values only then.
Slots set_late_guards_aside(Rule& rule, Waiting& waiting, std::size_t leading) {
  Slots late;
  for (const Aggregate& aggregate : waiting.aggregates) {
    if (!aggregate.has_result()) continue;
    if (overlap(late, {aggregate.result})) {
      refuse(rule, aggregate.whole, "another aggregate has the same variable for its result");
    }
    late = merged(late, {aggregate.result});
  }
  Slots early;
  for (const Clause& clause : rule.clauses) {
    if (clause.is_head()) early = merged(early, clause.form->uses);
  }
  Vec<Clause> kept;
  for (std::size_t i = 0; i < rule.clauses.size(); ++i) {
    const Clause& clause = rule.clauses[i];
    const bool binds = clause.is_head() || clause.kind == Clause::Kind::equation;
    if (clause.is_head() || (!overlap(clause.form->uses, late) && (binds || i < leading))) {
      kept.push_back(clause);
      if (binds) early = merged(early, clause.form->uses);
      continue;
    }
    waiting.late_guards.push_back(clause);
    for (const Slot slot : clause.form->uses) {
      if (binds && !overlap(early, {slot})) late = merged(late, {slot});
    }
  }
  rule.clauses = kept;
  return late;
}

void check_clauses(const Rule& rule, const Vec<Clause>& clauses, const Slots& late) {
  for (const Clause& clause : clauses) {
    if (clause.is_head() && clause.callee->kind != Operator::Kind::constraint) {
      refuse(rule, clause, "a rule that waits its turn cannot match ==, =/= or absento");
    }
    if (overlap(clause.form->uses, late)) {
      refuse(rule, clause,
             "an aggregate's result is only for the rule's own guards, priority and body");
    }
  }
}

// Plans `clauses` after a head that stands for values which are known already.
const Occurrence* plan_given(const Rule& rule, const Slots& given, const Vec<Clause>& clauses,
                             Slots& bound) {
  Vec<const Form*> values;
  for (const Slot slot : given) values.push_back(Form::slot(slot));
  auto* reading = make<Vec<Clause>>(clauses);
  reading->insert(reading->begin(), {Clause::Kind::keep, nullptr,
                                     Form::combine(Form::Kind::all, std::move(values)), Term()});
  return &plan_occurrence(rule, *reading, 0, bound);
}

}  // namespace

void plan_waiting(Rule& rule, Waiting& waiting, std::size_t leading) {
  const Slots late = set_late_guards_aside(rule, waiting, leading);
  check_clauses(rule, rule.clauses, late);
  for (std::size_t i = 0; i < rule.clauses.size(); ++i) {
    if (!rule.clauses[i].is_head()) continue;
    waiting.entrances.push_back({&plan_occurrence(rule, rule.clauses, i, waiting.given), {}});
  }

  Slots known = waiting.given;
  Slots unused;
  for (std::size_t number = 0; number < waiting.aggregates.size(); ++number) {
    Aggregate& aggregate = waiting.aggregates[number];
    check_clauses(rule, aggregate.clauses, late);
    if (std::ranges::none_of(aggregate.clauses, &Clause::is_head)) {
      refuse(rule, aggregate.whole, "it needs a stored constraint among its heads");
    }
    aggregate.probe = plan_given(rule, waiting.given, aggregate.clauses, unused);
    auto& joined = *make<Vec<Clause>>(rule.clauses);
    joined.insert(joined.end(), aggregate.clauses.begin(), aggregate.clauses.end());
    for (std::size_t i = rule.clauses.size(); i < joined.size(); ++i) {
      if (joined[i].kind == Clause::Kind::forget && aggregate.kind != Aggregate::Kind::all) {
        refuse(rule, aggregate.whole, "only all-of can forget what it matches");
      }
      if (!joined[i].is_head()) continue;
      waiting.entrances.push_back({&plan_occurrence(rule, joined, i, unused), number});
    }
    if (aggregate.has_result()) known.push_back(aggregate.result);
  }

  waiting.verdict = plan_given(rule, known, waiting.late_guards, rule.site.given);
  if (!waiting.priority) return;
  const bool is_fixed = waiting.has_fixed_priority();
  Vec<Clause> ranking = is_fixed ? Vec<Clause>() : waiting.late_guards;
  ranking.push_back(*waiting.priority);
  waiting.ranking = plan_given(rule, is_fixed ? Slots() : known, ranking, unused);
}

}  // namespace chrkanren
