#include "rules/compile/program.hpp"

#include "rules/compile/extending.hpp"

namespace chrkanren {
namespace {

bool is_call_of(const Clause& clause, Operator::Kind kind) {
  return clause.callee != nullptr && clause.callee->kind == kind;
}

bool always_removes(const PlannedOccurrence& planned) {
  const Stage& first = planned.occurrence->first;
  return first.forgets() && first.matches_anything && first.guards.empty() && first.next.empty();
}

// Whether some other constraint could ever be active while this one is in the store.
bool can_be_partner(const Plan& plan) {
  if (plan.is_only_offered()) return false;
  const auto decisive =
      std::ranges::find_if(plan.occurrences, [](const PlannedOccurrence& planned) {
        const Occurrence& occurrence = *planned.occurrence;
        return always_removes(planned) ||
               (!occurrence.forgets_active && !occurrence.rule->has_empty_body);
      });
  return decisive == plan.occurrences.end() || !always_removes(*decisive);
}

Vec<Clause> every_clause(const Rule& rule) {
  Vec<Clause> all = rule.clauses;
  if (rule.waiting == nullptr) return all;
  std::ranges::copy(rule.waiting->late_guards, std::back_inserter(all));
  for (const Aggregate& aggregate : rule.waiting->aggregates) {
    std::ranges::copy(aggregate.clauses, std::back_inserter(all));
  }
  return all;
}

KeyNumber number_of(const Key& key, Vec<const Key*>& keys) {
  const auto found = std::ranges::find_if(keys, [&](const Key* other) { return *other == key; });
  const auto number = static_cast<KeyNumber>(found - keys.begin());
  if (found == keys.end()) keys.push_back(&key);
  return number;
}

// Built-in constraints bear on one another at any depth.
void settle_reaches(Plan& plan, bool optimize, bool may_look_out) {
  if (optimize && plan.constraint->kind == Operator::Kind::constraint &&
      plan.exposure == Exposure::none && plan.entrances.empty()) {
    for (const PlannedOccurrence& planned : plan.occurrences) {
      extend_reaches(*planned.occurrence, plan.reaches);
    }
    plan.may_look_out = may_look_out && !plan.heeds;
  } else {
    std::ranges::fill(plan.reaches, whole_term);
  }
}

}  // namespace

Program::Program(std::span<const Rule* const> rules, Techniques techniques)
    : techniques_(techniques), rules_(rules.begin(), rules.end()) {
  const bool optimize = is_optimized();
  plan_for(operator_of(Builtin::disunify)).is_solitary = false;
  for (std::uint32_t i = 0; i < rules.size(); ++i) add(*rules[i], i);
  for (Plan* plan : plans_) settle_reaches(*plan, optimize, uses(Technique::lookouts));
  if (uses(Technique::occurrence_pruning)) drop_hopeless_occurrences();
  choose_stores();
  if (uses(Technique::store_indexes)) {
    choose_keys(true);
    for (Plan* plan : plans_) plan->usual_key_count = static_cast<KeyNumber>(plan->keys.size());
    choose_keys(false);
  }
  for (Plan* plan : plans_) {
    Vec<const Occurrence*> occurrences;
    for (const PlannedOccurrence& planned : plan->occurrences) {
      occurrences.push_back(planned.occurrence);
    }
    plan->dispatch = Dispatch(occurrences, optimize);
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
  return *make<Plan>(&constraint);
}

Plan& Program::plan_for(const Operator& constraint) {
  Plan*& plan = by_constraint_[Term::object(&constraint)];
  if (plan == nullptr) plans_.push_back(plan = make<Plan>(&constraint));
  return *plan;
}

void Program::add(const Rule& rule, std::uint32_t number) {
  bool heeds = false;
  bool has_own_constraint = false;
  Exposure exposure = Exposure::none;
  for (const Clause& clause : every_clause(rule)) {
    heeds = heeds || clause.kind == Clause::Kind::typed || clause.kind == Clause::Kind::entailed;
    has_own_constraint = has_own_constraint || is_call_of(clause, Operator::Kind::constraint);
    if (clause.is_head() && is_call_of(clause, Operator::Kind::unify)) {
      extend_equality(extensions_, rule, clause);
    }
    if (is_call_of(clause, Operator::Kind::absento)) extend_absence(extensions_, clause);
    // A disequality of several pairs can become entailed through a variable that it does not watch.
    if (is_call_of(clause, Operator::Kind::disunify)) {
      exposure = std::max(exposure, clause.is_head() ? Exposure::all : Exposure::compound);
    }
  }
  if (exposure == Exposure::all && !has_own_constraint) extensions_.expose_every_disequality();

  for (const Occurrence* each : rule.occurrences) {
    const Occurrence& occurrence = *each;
    Plan& plan = plan_for(*occurrence.head().callee);
    plan.occurrences.push_back(arrange(occurrence, number));
    plan.is_solitary = plan.is_solitary && occurrence.partner_count == 0;
    plan.heeds = plan.heeds || heeds;
    if (plan.constraint->kind == Operator::Kind::constraint) {
      plan.exposure = std::max(plan.exposure, exposure);
    }
  }
  if (rule.waiting == nullptr) return;
  add_waiting(rule, number);
  for (const Waiting::Entrance& entrance : rule.waiting->entrances) {
    Plan& plan = plan_for(*entrance.occurrence->head().callee);
    plan.is_solitary = false;
    plan.heeds = plan.heeds || heeds;
    plan.exposure = std::max(plan.exposure, exposure);
  }
}

void Program::add_waiting(const Rule& rule, std::uint32_t number) {
  const Waiting& waiting = *rule.waiting;
  PlannedWaiting& planned =
      *waiting_.emplace_back(make<PlannedWaiting>(&rule, arrange(*waiting.verdict, number)));
  if (waiting.ranking != nullptr) planned.ranking = arrange(*waiting.ranking, number);
  for (const Aggregate& aggregate : waiting.aggregates) {
    planned.probes.push_back(arrange(*aggregate.probe, number));
  }
  for (const auto& [occurrence, aggregate] : waiting.entrances) {
    plan_for(*occurrence->head().callee)
        .entrances.push_back(
            {make<PlannedOccurrence>(arrange(*occurrence, number)), &planned, aggregate});
  }
}

PlannedOccurrence Program::arrange(const Occurrence& occurrence, std::uint32_t number) {
  most_heads_ = std::max(most_heads_, occurrence.partner_count + 1);
  slot_count_ = std::max(slot_count_, occurrence.register_count);
  return {&occurrence, occurrence.first.code, occurrence.rule, number,
          !std::ranges::all_of(*occurrence.reading, &Clause::is_head)};
}

// All that may look for partners, with the newest constraints first.
Vec<PlannedOccurrence*> Program::joins() {
  Vec<PlannedOccurrence*> all;
  for (std::size_t i = plans_.size(); i-- > 0;) {
    for (PlannedOccurrence& planned : plans_[i]->occurrences) all.push_back(&planned);
    for (const PlannedEntrance& entrance : plans_[i]->entrances) all.push_back(entrance.planned);
  }
  for (PlannedWaiting* waiting : waiting_) {
    for (PlannedOccurrence& probe : waiting->probes) all.push_back(&probe);
  }
  return all;
}

void Program::drop_hopeless_occurrences() {
  Table<Term, bool> never_partners;
  for (const Plan* plan : plans_) {
    never_partners[Term::object(plan->constraint)] = !can_be_partner(*plan);
  }
  for (Plan* plan : plans_) {
    const auto last = std::ranges::find_if(plan->occurrences, always_removes);
    if (last != plan->occurrences.end()) plan->occurrences.erase(last + 1, plan->occurrences.end());
    std::erase_if(plan->occurrences, [&](const PlannedOccurrence& planned) {
      return std::ranges::any_of(planned.occurrence->stages, [&](const Stage* stage) {
        return never_partners[Term::object(stage->head->callee)];
      });
    });
  }
}

// Low numbers are the quickest to find. They go to the newest rules, since libraries come first.
void Program::choose_stores() {
  StoreNumber next = first_own_store;
  for (PlannedOccurrence* planned : joins()) {
    for (const Stage* stage : planned->occurrence->stages) {
      Plan& partner = plan_for(*stage->head->callee);
      if (partner.store_number < first_own_store) partner.store_number = next++;
      planned->stores.add(partner.store_number);
      planned->addresses.push_back({partner.store_number});
    }
  }
}

void Program::choose_keys(bool usual) {
  for (PlannedOccurrence* planned : joins()) {
    for (const Stage* stage : planned->occurrence->stages) {
      Address& address = planned->addresses[stage->number];
      Vec<const Key*>& keys = plan_for(*stage->head->callee).keys;
      if (stage->key != nullptr && stage->is_usual == usual) {
        address.key = number_of(*stage->key, keys);
      }
      if (stage->structure_key != nullptr && !usual && uses(Technique::structure_indexes)) {
        address.structure_key = number_of(*stage->structure_key, keys);
      }
    }
  }
}

const Program& Rulebook::program(Techniques techniques) {
  std::atomic<const Program*>& latest = programs.at(techniques == Techniques::none() ? 0 : 1);
  const Program* program = latest;
  if (program == nullptr || program->techniques() != techniques || !program->is_current()) {
    Vec<const Rule*> in_order;
    for (const Term rule : items_of(rules)) in_order.push_back(rule.as<Rule>());
    std::ranges::reverse(in_order);
    latest = program = make<Program>(in_order, techniques);
  }
  return *program;
}

}  // namespace chrkanren
