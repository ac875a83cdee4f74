#include "search/trial.hpp"

#include "search/conditions.hpp"
#include "term/host.hpp"

namespace chrkanren {
namespace {

using Outcome = Search::Outcome;

constexpr unsigned deepest_trial = 1000;
// Giving up on any of these is safe: a disequality only waits longer, or stays in an answer.
constexpr Steps possibility_budget = 500;
constexpr Steps review_budget = 1 << 12;
constexpr unsigned most_cases = 1 << 10;
constexpr unsigned deepest_case = 24;

std::array<Errand, 1> equate(TermPair terms) { return {{{Errand::Kind::equate, terms}}}; }

class Judging final : public Arbiter {
  bool may_be_equal(Branch& branch, TermPair terms) override {
    return Judge(branch).may_be_equal(terms);
  }
  Verdict verdict(Branch& branch, TermPair terms, std::span<const TermPair> pairs,
                  Steps budget) override {
    const Verdict found = Judge(branch).verdict(pairs, budget);
    const bool is_hopeless =
        found == Verdict::open && branch.trial_depth == 0 && !may_be_equal(branch, terms);
    return is_hopeless ? Verdict::impossible : found;
  }
  bool finds_violation(Branch& branch) override { return Judge(branch).finds_violation(); }
};

}  // namespace

Trial::Trial(Branch& parent, const State& start, std::span<const Errand> goals, Steps budget,
             Unifier::Freeze* freeze, Ending ending)
    : machine_(parent.query, State{start.substitution.scratch(), start.store}, nullptr),
      budget_(budget) {
  Branch& branch = machine_.branch;
  branch.trial_depth = parent.trial_depth + 1;
  branch.first_own_constraint = start.store.next_serial();
  if (branch.trial_depth > deepest_trial) {
    raise_error("the rules on == nest disequalities too deeply");
  }
  branch.store().share();
  if (branch.store().has_queue()) branch.store().drop_queue();
  branch.unifier().freeze = freeze;
  const auto last =
      ending == Ending::at_once ? Continuation::Kind::answer : Continuation::Kind::reify;
  branch.continuations.push(last, 1).terms = {Term::nil(), {}};
  for (std::size_t i = goals.size(); i-- > 0;) branch.continuations.push(goals[i]);
  search_.set_stream(Pause::of(branch, proceed_instruction, 0));
}

Outcome Trial::next_answer() {
  Pace& pace = machine_.branch.pace;
  Outcome outcome = Outcome::suspended;
  search_.enter();
  while (outcome == Outcome::suspended && budget_ > 0) {
    pace.begin(Pace::Company::others, 0);
    outcome = search_.step();
    budget_ -= 1 + pace.firings();
  }
  search_.leave();
  return outcome;
}

Arbiter& Judge::arbiter() {
  static Judging judging;
  return judging;
}

// One at a time, so that the cases of one equation do not multiply those of the next.
Verdict Judge::verdict(std::span<const TermPair> equations, Steps budget) {
  for (const TermPair equation : equations) {
    if (branch_.trial_depth == 0) branch_.query.cases_left = most_cases;
    if (const Verdict found = verdict(equation, budget); found != Verdict::entailed) return found;
  }
  return Verdict::entailed;
}

Verdict Judge::verdict(TermPair equation, Steps budget) {
  const Baseline baseline(branch_.state(), equation);
  Unifier::Freeze freeze{branch_.substitution().next_stamp()};
  Trial trial(branch_, branch_.state(), equate(equation), budget, &freeze);
  Vec<Conditions> answers;
  Outcome outcome = trial.next_answer();
  for (; outcome == Outcome::answered; outcome = trial.next_answer()) {
    const Conditions& found = answers.emplace_back(baseline.conditions_in(trial.answer()));
    if (found.kind == Conditions::Kind::disequalities && found.disequalities.empty()) {
      return Verdict::entailed;
    }
  }
  for (const Conditions& found : answers) {
    if (found.kind == Conditions::Kind::bookkeeping && baseline.is_ground()) {
      return verdict_alone(equation, budget);
    }
    if (found.kind == Conditions::Kind::disequalities &&
        holds_in_other_cases(equation, found.disequalities, budget)) {
      return Verdict::entailed;
    }
  }
  // No binding will ever ask again about ground terms.
  if (outcome == Outcome::suspended && (answers.empty() || baseline.is_ground())) {
    return answers.size() < most_cases ? Verdict::undecided : Verdict::open;
  }
  return answers.empty() && !freeze.touched ? Verdict::impossible : Verdict::open;
}

// A solver may settle its own variables only when an answer is made. In an empty store, that
// leaves the query's variables alone.
Verdict Judge::verdict_alone(TermPair ground, Steps budget) {
  Trial trial(branch_, {branch_.substitution(), {}}, equate(ground), budget, nullptr,
              Trial::Ending::after_reifying);
  for (Verdict so_far = Verdict::impossible;; so_far = Verdict::open) {
    const Outcome outcome = trial.next_answer();
    if (outcome == Outcome::exhausted) return so_far;
    if (outcome == Outcome::suspended) return so_far == Verdict::open ? so_far : Verdict::undecided;
    if (!trial.answer().store.holds_any(Store::Selection::not_hidden)) return Verdict::entailed;
  }
}

// The equation holds if the `assumed` pairs all differ. Does it also hold where one is equal?
bool Judge::holds_in_other_cases(TermPair equation, std::span<const TermPair> assumed,
                                 Steps budget) {
  Vec<Errand> goals;
  for (const TermPair pair : assumed) {
    if (branch_.trial_depth >= deepest_case || branch_.query.cases_left == 0) return false;
    --branch_.query.cases_left;
    goals.push_back({Errand::Kind::equate, pair});
    goals.push_back({Errand::Kind::decide, equation});
    if (Trial(branch_, branch_.state(), goals, budget).next_answer() != Outcome::exhausted) {
      return false;
    }
    goals.pop_back();
    goals.back().kind = Errand::Kind::decide;
  }
  return true;
}

bool Judge::may_be_equal(TermPair terms) {
  return Trial(branch_, branch_.state(), equate(terms), possibility_budget).next_answer() !=
         Outcome::exhausted;
}

bool Judge::finds_violation() {
  const Store& store = branch_.store();
  if (!store.may_have_all(operator_of(Builtin::disunify).signature)) return false;
  return std::ranges::any_of(
      store.constraints(Store::Selection::not_hidden), [this](const Constraint* constraint) {
        if (!is_disequality(*constraint)) return false;
        const Terms sides = constraint->arguments();
        const Difference found = branch_.unifier().difference(sides[0], sides[1]);
        return found.possible && found.extended &&
               verdict(found.pairs, review_budget) == Verdict::entailed;
      });
}

// Take two choices that have nothing in common with each other or with anything else. If the other
// variables cannot make the terms equal under both, then one of them separates the terms.
bool Judge::can_separate(TermPair terms, Terms hidden) {
  Substitution start = branch_.substitution().scratch();
  const auto twins_of = [&](Terms variables) {
    Vec<TermPair> twins;
    for (const Term variable : variables) {
      const Term twin = twins.emplace_back(TermPair{variable, capture(start.fresh())}).right;
      if (const Type* type = type_of(start.walk(variable).suspensions)) {
        start.set_suspensions(twin.variable(), type->sole_suspension);
      }
    }
    return twins;
  };
  const Term both = cons(capture(terms.left), capture(terms.right));
  const std::array choices{twins_of(hidden), twins_of(hidden)};
  Unifier::Freeze freeze{start.next_stamp()};
  const Vec<TermPair> others = twins_of(start.variables_of(both));

  Vec<Errand> goals;
  for (const Vec<TermPair>& choice : choices) {
    Substitution renaming = start.scratch();
    for (const auto [variable, twin] : choice) renaming.bind(variable.variable(), twin);
    for (const auto [variable, twin] : others) {
      if (renaming.walk(variable).term == variable) renaming.bind(variable.variable(), twin);
    }
    const Term renamed = renaming.resolve(both);
    goals.push_back({Errand::Kind::equate, {renamed.car(), renamed.cdr()}});
  }
  return Trial(branch_, {start, branch_.store()}, goals, review_budget, &freeze).next_answer() ==
         Outcome::exhausted;
}

}  // namespace chrkanren
