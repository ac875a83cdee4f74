#include "rules/program.hpp"

#include "rules/extending.hpp"

namespace chrkanren {
namespace {

bool is_call_of(const Clause& clause, Operator::Kind kind) {
  return clause.callee != nullptr && clause.callee->kind == kind;
}

bool always_removes(const Occurrence* occurrence) {
  return occurrence->forgets_active() && occurrence->steps.empty() &&
         std::ranges::all_of(occurrence->patterns, [](const Template* term) {
           return term->kind == Template::Kind::first;
         });
}

// Whether some other constraint could ever be active while this one is in the store.
bool can_be_partner(const Plan& plan) {
  if (plan.is_only_offered()) return false;
  const auto decisive = std::ranges::find_if(plan.occurrences, [](const Occurrence* occurrence) {
    return always_removes(occurrence) ||
           (!occurrence->forgets_active() && !occurrence->rule->has_empty_body());
  });
  return decisive == plan.occurrences.end() || !always_removes(*decisive);
}

}  // namespace

Program::Program(std::span<const Rule* const> rules, bool optimize)
    : optimize_(optimize), rules_(rules.begin(), rules.end()) {
  plan_for(operator_of(Builtin::disunify)).is_solitary = false;
  for (const Rule* rule : rules) add(*rule);
  if (optimize) drop_hopeless_occurrences();
  choose_keys();
  for (Plan* plan : plans_) {
    plan->dispatch = Dispatch(plan->occurrences, optimize);
    if (plan->dispatch.may_go_stale()) perishable_.push_back(plan);
  }
}

bool Program::is_current() const {
  return std::ranges::all_of(perishable_,
                             [](const Plan* plan) { return plan->dispatch.is_current(); });
}

const Plan* Program::find(const Operator& constraint) const {
  Plan* const* plan = by_constraint_.find(Term::object(&constraint));
  return plan != nullptr ? *plan : nullptr;
}

const Plan& Program::plan_without_rules(const Operator& constraint) {
  return *make<Plan>(Plan{.constraint = &constraint, .keys = {make<Key>(constraint)}});
}

Plan& Program::plan_for(const Operator& constraint) {
  Plan*& plan = by_constraint_[Term::object(&constraint)];
  if (plan == nullptr) plans_.push_back(plan = make<Plan>(&constraint));
  return *plan;
}

void Program::add(const Rule& rule) {
  slot_count_ = std::max(slot_count_, rule.site.source.slot_count());
  bool heeds = false;
  bool has_own_constraint = false;
  Exposure exposure = Exposure::none;
  for (const Clause& clause : rule.clauses) {
    heeds = heeds || clause.kind == Clause::Kind::typed || clause.kind == Clause::Kind::entailed;
    has_own_constraint = has_own_constraint || is_call_of(clause, Operator::Kind::constraint);
    if (is_call_of(clause, Operator::Kind::unify)) extend_equality(extensions_, rule, clause);
    if (is_call_of(clause, Operator::Kind::absento)) extend_absence(extensions_, clause);
    // A disequality of several pairs can become entailed through a variable that it does not watch.
    if (is_call_of(clause, Operator::Kind::disunify)) {
      exposure = std::max(exposure, clause.is_head() ? Exposure::all : Exposure::compound);
    }
  }
  if (exposure == Exposure::all && !has_own_constraint) extensions_.expose_every_disequality();

  for (const Occurrence& occurrence : rule.occurrences) {
    Plan& plan = plan_for(*occurrence.head->callee);
    plan.occurrences.push_back(&occurrence);
    plan.is_solitary = plan.is_solitary && occurrence.partner_count == 0;
    plan.heeds = plan.heeds || heeds;
    if (plan.constraint->kind == Operator::Kind::constraint) {
      plan.exposure = std::max(plan.exposure, exposure);
    }
  }
}

void Program::drop_hopeless_occurrences() {
  Table<Term, bool> never_partners;
  for (const Plan* plan : plans_) {
    never_partners[Term::object(plan->constraint)] = !can_be_partner(*plan);
  }
  for (Plan* plan : plans_) {
    const auto last = std::ranges::find_if(plan->occurrences, always_removes);
    if (last != plan->occurrences.end()) plan->occurrences.erase(last + 1, plan->occurrences.end());
    std::erase_if(plan->occurrences, [&](const Occurrence* occurrence) {
      return std::ranges::any_of(occurrence->steps, [&](const Step& step) {
        return step.is_partner() && never_partners[Term::object(step.callee)];
      });
    });
  }
}

void Program::choose_keys() {
  for (const Plan* plan : plans_) {
    for (const Occurrence* occurrence : plan->occurrences) {
      for (const Step& step : occurrence->steps) {
        if (!step.is_partner()) continue;
        const Key* key = optimize_ ? step.key : step.all;
        Vec<const Key*>& keys = plan_for(*step.callee).keys;
        if (std::ranges::find(keys, key->seed(), &Key::seed) == keys.end()) keys.push_back(key);
      }
    }
  }
  for (Plan* plan : plans_) {
    if (std::ranges::none_of(plan->keys, &Key::is_total)) {
      plan->keys.push_back(make<Key>(*plan->constraint));
    }
    std::iter_swap(plan->keys.begin(), std::ranges::find_if(plan->keys, &Key::is_total));
  }
}

const Program& Rulebook::program(bool optimize) {
  std::atomic<const Program*>& program = programs.at(optimize ? 1 : 0);
  if (program == nullptr || !program.load()->is_current()) {
    Vec<const Rule*> in_order;
    for (const Term rule : items_of(rules)) in_order.push_back(rule.as<Rule>());
    std::ranges::reverse(in_order);
    program = make<Program>(in_order, optimize);
  }
  return *program;
}

}  // namespace chrkanren
