#include "rules/propagate/recognizer.hpp"

#include "state/congruence.hpp"
#include "term/host.hpp"

namespace chrkanren {
namespace {

const Waiting& waiting_of(const Match& match) { return *match.planned->rule->waiting; }

// The aggregate that holds a match back, or null.
const Aggregate* blocker_of(const Match& match) {
  for (std::size_t i = 0; i < match.tallies.size(); ++i) {
    const Aggregate& aggregate = waiting_of(match).aggregates[i];
    const Tally& tally = match.tallies[i];
    if (aggregate.has_result() ? tally.unbound_terms > 0 : !tally.supports.empty()) {
      return &aggregate;
    }
  }
  return nullptr;
}

Term result_of(const Aggregate& aggregate, const Tally& tally) {
  if (aggregate.kind == Aggregate::Kind::sum) {
    return (tally.inexact_terms > 0 ? Term(scm_exact_to_inexact(tally.sum.scm())) : tally.sum)
        .as_ground();
  }
  Meter::note_work(tally.supports.size());
  ListBuilder items;
  for (const Support& support : tally.supports.items()) items.add(support.value);
  return items.end_with(Term::nil());
}

Term results_of(const Match& match) {
  ListBuilder results;
  for (std::size_t i = 0; i < match.tallies.size(); ++i) {
    const Aggregate& aggregate = waiting_of(match).aggregates[i];
    if (aggregate.has_result()) results.add(result_of(aggregate, match.tallies[i]));
  }
  return results.end_with(Term::nil());
}

Vec<Term> arguments_of(const Match& match, Term results) {
  Vec<Term> arguments = match.values;
  for (const Term result : items_of(results)) arguments.push_back(result);
  return arguments;
}

// The members of `tuple` whose heads are under `forget`.
void add_forgotten(const Vec<Clause>& clauses, const Tuple& tuple, Vec<Constraint*>& found) {
  auto member = tuple.members.begin();
  for (const Clause& clause : clauses) {
    if (clause.kind == Clause::Kind::forget) found.push_back(*member);
    if (clause.is_head()) ++member;
  }
}

// The constraints of a firing, and then what its other heads have come to.
Term description_of(const Match& match, Term results, Term priority) {
  ListBuilder all;
  for (const Constraint* member : match.tuple->members) {
    all.add(as_term(member->plan(), member->arguments()));
  }
  for (const Aggregate& aggregate : waiting_of(match).aggregates) {
    const Term text = aggregate.whole.text;
    all.add(aggregate.has_result() ? list(text.car(), std::exchange(results, results.cdr()).car())
                                   : text);
  }
  if (waiting_of(match).priority) all.add(list(Term::symbol("priority"), priority));
  return all.end_with(Term::nil());
}

[[noreturn]] void refuse(const Match& match, const Clause& clause, const char* expected,
                         Term given) {
  raise_error("~a: in the head ~s: expected ~a, but got ~s", match.planned->rule->site.source.name,
              clause.text, Term::string(expected), given);
}

}  // namespace

const Rule* Recognizer::fire_next() {
  const Vec<Constraint*> changed = conflict_set().take_changes();
  for (Constraint* original : changed) withdraw(*original);
  for (Constraint* original : changed) {
    if (Constraint* constraint = store_.current(*original)) enter(*constraint);
  }
  for (Match* match : std::exchange(touched_, {})) review(*match);

  while (const Match* due = conflict_set().first_due()) {
    Match& match = conflict_set().own(*due, store_.generation());
    const Term priority = match.priority;
    conflict_set().set_priority(match, {});
    const Term results = results_of(match);
    if (!passes(match.planned->verdict, match, results)) continue;
    fire(match, results, priority);
    return match.planned->rule;
  }
  return nullptr;
}

void Recognizer::adopt(Serial first) {
  first_ = first;
  for (Constraint* constraint : store_.constraints(Store::Selection::all, first)) {
    if (constraint->plan().entrances.empty()) continue;
    constraint->note_tracked();
    enter(*constraint);
  }
  for (Match* match : std::exchange(touched_, {})) {
    match->is_touched = false;
    Vec<Constraint*> forgotten;
    add_forgotten(match->planned->rule->clauses, *match->tuple, forgotten);
    probe(*match);
    if (!forgotten.empty() || blocker_of(*match) != nullptr) continue;
    const Term results = results_of(*match);
    if (passes(match->planned->verdict, *match, results)) match->fired_with = results;
  }
  first_ = 0;
}

// Takes back all that was concluded from a constraint. If it is still stored, it enters again.
void Recognizer::withdraw(Constraint& original) {
  for (const ConflictSet::Part& part : conflict_set().parts_of(original.serial())) {
    Meter::note_turn();
    Match& match = touch(*conflict_set().find(*part.match));
    if (part.support != nullptr) {
      conflict_set().remove_support(match, *part.support);
    } else {
      match.is_confirmed = false;
      conflict_set().make_stale(match);
    }
  }
}

void Recognizer::enter(Constraint& constraint) {
  active_.begin(constraint);
  for (const PlannedEntrance& entrance : constraint.plan().entrances) {
    const PlannedOccurrence& planned = *entrance.planned;
    if (observer_ != nullptr) observer_->tried(*planned.rule);
    if (!store_.may_occupy(planned.stores)) continue;
    links_.enter(planned);
    for (bool is_found = matcher_.first(planned); is_found; is_found = matcher_.next()) {
      Tuple tuple{planned.rule_number, witnesses(planned)};
      if (!is_within_reach(tuple)) continue;
      if (entrance.aggregate) {
        note_support(entrance, tuple);
      } else {
        note_match(*entrance.rule, tuple);
      }
    }
  }
}

void Recognizer::note_match(const PlannedWaiting& planned, const Tuple& tuple) {
  const Match* known = conflict_set().find(tuple);
  Match& match =
      touch(known != nullptr ? *known : conflict_set().add(tuple, planned, store_.generation()));
  match.is_confirmed = true;
  match.values.clear();
  for (const Slot slot : planned.rule->waiting->given) {
    match.values.push_back(capture(evaluator_.unifier.walk(evaluator_.registers[slot]).term));
  }
}

// `tuple` has the members of a match, and then those of its support.
void Recognizer::note_support(const PlannedEntrance& entrance, Tuple& tuple) {
  const auto inner =
      tuple.members.begin() + std::ranges::count_if(entrance.rule->rule->clauses, &Clause::is_head);
  const Tuple support{entrance.aggregate.value_or(0), {inner, tuple.members.end()}};
  tuple.members.erase(inner, tuple.members.end());
  const Match* match = conflict_set().find(tuple);
  if (match == nullptr) return;
  const Tally& tally = match->tallies[support.number];
  const bool needs_more =
      waiting_of(*match).aggregates[support.number].has_result() || tally.supports.empty();
  if (needs_more && !tally.is_stale) add_support(touch(*match), support);
}

// For the tuple that has just been matched.
void Recognizer::add_support(Match& match, const Tuple& tuple) {
  const Aggregate& aggregate = waiting_of(match).aggregates[tuple.number];
  const Term value = aggregate.has_result() ? value_in(aggregate.value) : Term();
  if (aggregate.kind == Aggregate::Kind::sum && !value.is_variable() &&
      scm_is_rational(value.scm()) == 0) {
    refuse(match, aggregate.whole, "a finite real number", value);
  }
  conflict_set().add_support(match, {&tuple, value});
}

void Recognizer::probe(Match& match) {
  const Vec<Constraint*>& outer = match.tuple->members;
  for (std::size_t i = 0; i < match.tallies.size(); ++i) {
    if (!std::exchange(match.tallies[i].is_stale, false)) continue;
    const PlannedOccurrence& planned = match.planned->probes[i];
    for (bool is_found = holds(planned, match, match.values); is_found;
         is_found = matcher_.next()) {
      Tuple tuple{i, witnesses(planned)};
      tuple.members.erase(tuple.members.begin());
      if (!is_within_reach(tuple) ||
          std::ranges::find_first_of(tuple.members, outer) != tuple.members.end()) {
        continue;
      }
      add_support(match, tuple);
      if (!waiting_of(match).aggregates[i].has_result()) break;
    }
  }
}

// Decides whether a match is due, once every change has been read.
void Recognizer::review(Match& match) {
  Meter::note_turn();
  match.is_touched = false;
  if (!match.is_confirmed) return conflict_set().remove(match);
  probe(match);
  const bool is_blocked = blocker_of(match) != nullptr;
  const auto binds = [](Walked /*variable*/, Term /*value*/) { return false; };
  if (match.fired_with &&
      (is_blocked || !congruent(evaluator_.unifier.substitution, match.fired_with,
                                results_of(match), claim_nothing, binds))) {
    match.fired_with = {};
  }
  conflict_set().set_priority(match, is_blocked || match.fired_with ? Term() : priority_of(match));
}

// Nothing if a guard fails.
Term Recognizer::priority_of(const Match& match) {
  const Waiting& waiting = waiting_of(match);
  if (!waiting.priority) return Term::fixnum(0);
  const Term results = waiting.has_fixed_priority() ? Term::nil() : results_of(match);
  if (!passes(match.planned->ranking, match, results)) return {};
  const Term priority = value_in(waiting.priority_slot());
  if (scm_is_real(priority.scm()) == 0 || scm_is_true(scm_nan_p(priority.scm()))) {
    refuse(match, *waiting.priority, "a real number", priority);
  }
  return priority;
}

void Recognizer::fire(Match& match, Term results, Term priority) {
  const Rule& rule = *match.planned->rule;
  evaluator_.extent.spend();
  if (observer_ != nullptr) observer_->fired(rule, description_of(match, results, priority));
  match.fired_with = results;
  Vec<Constraint*> forgotten;
  add_forgotten(rule.clauses, *match.tuple, forgotten);
  for (std::size_t i = 0; i < match.tallies.size(); ++i) {
    const Aggregate& aggregate = rule.waiting->aggregates[i];
    if (aggregate.kind != Aggregate::Kind::all) continue;
    for (const Support& support : match.tallies[i].supports.items()) {
      add_forgotten(aggregate.clauses, *support.tuple, forgotten);
    }
  }
  for (Constraint* original : forgotten) {
    if (Constraint* constraint = store_.current(*original)) store_.remove(*constraint);
  }
  // No constraint is active while the body runs.
  active_.begin(active_.plan(), active_.arguments().data(), nullptr);
}

void Recognizer::add_obstacles(Constraint& constraint, Vec<Obstacle>& found) {
  for (const PlannedEntrance& entrance : constraint.plan().entrances) {
    if (entrance.aggregate) continue;
    const PlannedOccurrence& planned = *entrance.planned;
    active_.begin(constraint);
    links_.enter(planned);
    const Clause* clause = first_unmet(matcher_, planned, constraint.arguments());
    const Match* match = clause == nullptr && matcher_.first(planned)
                             ? conflict_set().find({planned.rule_number, witnesses(planned)})
                             : nullptr;
    if (match != nullptr && !match->fired_with) {
      const Aggregate* blocker = blocker_of(*match);
      clause = blocker != nullptr ? &blocker->whole
                                  : first_unmet(matcher_, entrance.rule->verdict,
                                                arguments_of(*match, results_of(*match)));
    }
    found.push_back({planned.occurrence, clause});
  }
}

Match& Recognizer::touch(const Match& match) {
  Match& mine = conflict_set().own(match, store_.generation());
  if (!std::exchange(mine.is_touched, true)) touched_.push_back(&mine);
  return mine;
}

// A member stands as the active constraint, for the report of an error.
bool Recognizer::holds(const PlannedOccurrence& planned, const Match& match, Terms arguments) {
  active_.begin(*store_.current(*match.tuple->members.front()));
  links_.enter(planned);
  return matcher_.first(planned, arguments.data());
}

bool Recognizer::passes(const PlannedOccurrence& planned, const Match& match, Term results) {
  return holds(planned, match, arguments_of(match, results));
}

// The originals, in the order of the heads.
Vec<Constraint*> Recognizer::witnesses(const PlannedOccurrence& planned) const {
  Vec<Constraint*> members(planned.occurrence->partner_count + 1);
  members[planned.occurrence->first.place] = &active_.stored()->original();
  for (const Cursor& partner : matcher_.partners()) {
    members[partner.stage->place] = &partner.witness().original();
  }
  return members;
}

bool Recognizer::is_within_reach(const Tuple& tuple) const {
  return std::ranges::all_of(tuple.members,
                             [this](const Constraint* each) { return each->serial() >= first_; });
}

}  // namespace chrkanren
