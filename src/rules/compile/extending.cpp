#include "rules/compile/extending.hpp"

#include <optional>
#include "limits/stack.hpp"

namespace chrkanren {
namespace {

Trigger trigger_of(const Form& side) {
  if (side.kind == Form::Kind::slot) return {Shape::variable, {}};
  const Term example = side.datum;
  const bool has_parts = example.is_compound() && example.arity() > 0;
  return {example.shape(), example, has_parts && example.child(0).shape() == Shape::atom,
          side.kind == Form::Kind::quote && example.is_pair()};
}

// Vectors and records rank highest, because watching for them costs pairs and atoms nothing.
int rarity(const Trigger& trigger) {
  switch (trigger.shape) {
    case Shape::variable: return 0;
    case Shape::atom: return 2;
    case Shape::pair: return trigger.starts_with_atom ? 3 : 1;
    default: return 4;
  }
}

bool is_slot(const Form& form, Slot slot) {
  return form.kind == Form::Kind::slot && form.index == slot;
}

// The named predicate that a guard's test begins by applying to `slot`, or null.
const Form* leading_predicate(const Form& test, Slot slot) {
  require_stack();
  switch (test.kind) {
    case Form::Kind::let:
      return leading_predicate(test.part(2),
                               is_slot(test.part(1), slot) ? test.part(0).index : slot);
    case Form::Kind::branch:
      return test.part(2).kind == Form::Kind::quote && !test.part(2).datum.is_true()
                 ? leading_predicate(test.part(0), slot)
                 : nullptr;
    case Form::Kind::call:
      return test.parts.size() == 2 && test.part(0).kind == Form::Kind::external &&
                     is_slot(test.part(1), slot)
                 ? &test.part(0)
                 : nullptr;
    default: return nullptr;
  }
}

// Nothing if the side's guard sees variables, and so has had its say without waiting for a value.
std::optional<Bridge::End> end_of(const Rule& rule, const Form& side) {
  Bridge::End end{trigger_of(side)};
  if (!end.trigger.is_bare()) return end;
  const auto guard = std::ranges::find_if(rule.clauses, [&](const Clause& clause) {
    return !clause.is_head() && std::ranges::binary_search(clause.form->uses, side.index);
  });
  if (guard == rule.clauses.end() || guard->kind == Clause::Kind::equation) return end;
  if (guard->callee != nullptr) {
    if (is_slot(guard->form->part(0), side.index)) end.type = guard->callee->type;
    return end;
  }
  if (const Form* predicate = leading_predicate(guard->form->part(0), side.index)) {
    const External& external = rule.site.source.externals[predicate->index];
    end.predicate = Extent().ask(rule.externals, {}).child(predicate->index);
    end.predicate_name = external.name;
    end.is_deferred = external.kind == External::Kind::deferred;
  }
  const bool waits = guard->kind == Clause::Kind::ground ||
                     (end.predicate && sort_tested_by(end.predicate_name) != Sort::any);
  return waits ? std::optional(end) : std::nullopt;
}

bool are_alike(const Bridge::End& a, const Bridge::End& b) {
  if (a.trigger.shape != b.trigger.shape) return false;
  if (a.trigger.is_bare()) return a.type == b.type && a.predicate_name == b.predicate_name;
  return a.trigger.matches(Substitution(), b.trigger.example) &&
         b.trigger.matches(Substitution(), a.trigger.example);
}

}  // namespace

void extend_equality(Extensions& extensions, const Rule& rule, const Clause& head) {
  const Form* rarer = &head.form->part(0);
  const Form* other = &head.form->part(1);
  if (rarity(trigger_of(*rarer)) < rarity(trigger_of(*other))) std::swap(rarer, other);
  extensions.add(trigger_of(*rarer), trigger_of(*other).is_bare());
  // A rule that keeps an equation does not make its sides equal.
  if (head.kind == Clause::Kind::keep) return;

  const auto first = end_of(rule, *rarer);
  const auto second = end_of(rule, *other);
  if (first && second && !are_alike(*first, *second)) extensions.add_bridge({*first, *second});
}

void extend_absence(Extensions& extensions, const Clause& head) {
  extensions.add_container(trigger_of(head.form->part(1)));
}

}  // namespace chrkanren
