#include "stores/contents.hpp"

#include "domains/domain.hpp"
#include "machine/primitive.hpp"
#include "meta/attributions.hpp"
#include "term/host.hpp"

namespace chrkanren {
namespace {

Term call_of(const Operator& callee, Terms arguments) {
  return cons(Term::object(&callee).as_ground(), list_of(arguments));
}

// Nothing, unless the suspension is a built-in constraint.
Term built_in_of(Term variable, const Suspension& suspension) {
  if (suspension.kind == Suspension::Kind::type) return list(suspension.type->constraint, variable);
  if (suspension.kind == Suspension::Kind::absent) {
    return call_of(operator_of(Builtin::absento), std::array{suspension.term, variable});
  }
  if (!suspension.is_disequality()) return {};
  Vec<TermPair> pairs{{variable, suspension.term}};
  for (const Term pair : items_of(suspension.others)) pairs.push_back({pair.car(), pair.cdr()});
  const TermPair sides = as_one_pair(pairs);
  return call_of(operator_of(Builtin::disunify), std::array{sides.left, sides.right});
}

Term knowledge_of(const Substitution& substitution, Term calls) {
  Vec<Term> variables;
  Table<Term, bool> seen;
  const auto is_old = [&](Term term) { return std::exchange(seen[term], true); };
  const auto reach = [&](Term term) {
    const auto add = [&](Walked found) {
      if (!is_old(found.term)) variables.push_back(found.term);
      return true;
    };
    substitution.scan(term, add, is_old);
  };
  ListBuilder known;
  const auto note = [&](Term fact) {
    known.add(fact);
    reach(fact);
  };
  reach(calls);
  AttributionReader attributions(substitution);
  for (std::size_t done = 0; done < variables.size();) {
    Meter::note_turn();
    const Term variable = variables[done++];
    for (const Suspension* each = substitution.walk(variable).suspensions; each != nullptr;
         each = each->next) {
      const bool is_twin =
          each->kind == Suspension::Kind::mirrored &&
          substitution.walk(each->term).term.is_variable() &&
          substitution.walk(each->term).term.variable().stamp() < variable.variable().stamp();
      // The older variable of the two says it.
      if (is_twin) {
        reach(each->term);
      } else if (const Term fact = built_in_of(variable, *each)) {
        note(fact);
      }
    }
    for (const Term fact : attributions.read(variable)) note(fact);
  }
  return known.end_with(Term::nil());
}

std::size_t head_count_of(const Rule& rule) { return rule.occurrences.front()->partner_count + 1; }

Term history_of(const Image& image, std::span<Constraint* const> constraints) {
  Table<Word, const Rule*> rules;
  for (const Rule* rule : image.program->rules()) {
    rules[reinterpret_cast<Word>(&rule->clauses)] = rule;
  }
  Table<Word, Term> places;
  for (Fixnum place = 0; const Constraint* constraint : constraints) {
    places[constraint->identity() + 1] = Term::fixnum(place++);
  }
  ListBuilder firings;
  for (const Constraint* youngest : constraints) {
    Store(image.store).history_of(*youngest).for_each([&](const Word* tuple) {
      const Rule* const* rule = rules.find(*tuple);
      if (rule == nullptr) return;
      Vec<Term> firing{(*rule)->description};
      for (const Serial member : std::span(tuple + 1, head_count_of(**rule))) {
        const Term* place = places.find(member + 1);
        if (place == nullptr) return;
        firing.push_back(*place);
      }
      firings.add(list_of(firing));
    });
  }
  return firings.end_with(Term::nil());
}

// (restore-attribute attribute variable value)
const Instruction* restore_attribute(Branch& branch, const Instruction& /*self*/) {
  Substitution& substitution = branch.substitution();
  const Attribute& attribute = *substitution.walk(branch[0]).term.as<Attribute>();
  const Walked variable = substitution.walk(branch[1]);
  const Term value = capture(substitution.walk(branch[2]).term);
  if (!variable.term.is_variable()) raise_error("a term that is no variable has an attribute");
  if (attribute.holds_domains && !domains::is_domain(value).is_true()) {
    raise_error("an attribute for domains has another value");
  }
  Attribution attribution = attribution_of(attribute, variable.suspensions);
  attribution.value = value;
  set_attribution(substitution, variable, attribution);
  return concluding(true);
}

// (restore-demon attribute triggers priority done goal), with arguments that `whenever` accepts.
const Instruction* restore_demon(Branch& branch, const Instruction& /*self*/) {
  Substitution& substitution = branch.substitution();
  const auto argument = [&](Slot slot) { return capture(substitution.resolve(branch[slot])); };
  const Attribute& attribute = *argument(0).as<Attribute>();
  const auto priority =
      static_cast<Priority>(argument(2).to_fixnum() + static_cast<Fixnum>(Priority::first));
  auto* demon = make<Demon>(argument(4), argument(3), argument(1), priority);
  for (const Term each : items_of(demon->triggers)) {
    const DemonTrigger trigger = DemonTrigger::of(each);
    const Walked variable = substitution.walk(trigger.term);
    if (!variable.term.is_variable()) continue;
    Attribution attribution = attribution_of(attribute, variable.suspensions);
    attribution.subscribe(substitution, *demon, static_cast<Events>(trigger.events.to_fixnum()),
                          trigger.satisfier);
    set_attribution(substitution, variable, attribution);
  }
  return concluding(true);
}

// (restore-history count firings). Each is (compiled-rule place ...), with a place for each head
// among the `count` newest constraints.
const Instruction* restore_history(Branch& branch, const Instruction& /*self*/) {
  const Substitution& substitution = branch.substitution();
  const Vec<Constraint*> all = branch.store().constraints();
  const auto count = static_cast<std::size_t>(substitution.walk(branch[0]).term.to_fixnum());
  CHRKANREN_ASSERT(count <= all.size());
  const std::span newest = std::span(all).last(count);
  for (const Term firing : items_of(substitution.resolve(branch[1]))) {
    Vec<Word> tuple{reinterpret_cast<Word>(&firing.car().as<Rule>()->clauses)};
    std::size_t youngest = 0;
    for (const Term member : items_of(firing.cdr())) {
      const auto place = static_cast<std::size_t>(member.to_fixnum());
      tuple.push_back(newest[place]->identity());
      youngest = std::max(youngest, place);
    }
    branch.store().record(*newest[youngest], tuple);
  }
  return concluding(true);
}

}  // namespace

Term contents_of(const Image& image) {
  const State state = image.state();
  Vec<Constraint*> constraints;
  ListBuilder stored;
  ListBuilder waiting;
  for (Constraint* constraint : state.store.constraints()) {
    const Operator& callee = *constraint->plan().constraint;
    const bool is_built_in = callee.kind != Operator::Kind::constraint;
    if (!is_built_in) constraints.push_back(constraint);
    (is_built_in ? waiting : stored).add(call_of(callee, constraint->arguments()));
  }
  const Term calls = stored.end_with(Term::nil());
  const Term built_in = waiting.end_with(Term::nil());
  const Term known = knowledge_of(state.substitution, cons(calls, built_in));
  const Term both = state.substitution.resolve(cons(calls, list_of(items_of(known), built_in)));
  return list(both.car(), both.cdr(), history_of(image, constraints));
}

Vec<const Operator*> restoring_primitives() {
  return {make_primitive(Term::symbol("restore-attribute"), 3, restore_attribute),
          make_primitive(Term::symbol("restore-demon"), 5, restore_demon),
          make_primitive(Term::symbol("restore-history"), 2, restore_history)};
}

}  // namespace chrkanren
