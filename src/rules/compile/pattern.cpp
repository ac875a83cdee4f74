#include "rules/compile/pattern.hpp"

#include "state/congruence.hpp"

namespace chrkanren {

Pattern::Pattern(const Form& head, Known& known, Temporaries temporaries) {
  const auto is_known = [&](const Form& form) {
    return form.kind == Form::Kind::quote ||
           (form.kind == Form::Kind::slot && known.has(form.index));
  };
  struct Task {
    const Form* form;
    Slot subject;
  };
  Vec<Task> tasks;
  // A variable's first occurrence goes straight to its own register.
  const auto register_for = [&](const Form& form) {
    if (form.kind == Form::Kind::slot && !known.has(form.index)) {
      known.add(form.index);
      return form.index;
    }
    return tasks.emplace_back(Task{&form, temporaries.take()}).subject;
  };

  Vec<std::uint32_t> unknown;
  for (std::uint32_t i = 0; i < head.parts.size(); ++i) {
    if (is_known(head.part(i))) {
      comparisons_.push_back({Operand::of(head.part(i)), i});
    } else {
      unknown.push_back(i);
    }
  }
  for (const std::uint32_t i : unknown) loads_.push_back({register_for(head.part(i)), i});

  // Breadth first, since a mismatch is most likely near the top.
  for (std::size_t done = 0; done < tasks.size();) {
    const auto [form, subject] = tasks[done++];
    if (is_known(*form)) {
      steps_.push_back(
          {.kind = Step::Kind::compare, .subject = subject, .other = Operand::of(*form)});
    } else if (form->kind == Form::Kind::pair) {
      steps_.push_back(
          {Step::Kind::split, subject, register_for(form->part(0)), register_for(form->part(1))});
    } else {
      steps_.push_back(
          {.kind = Step::Kind::constructor, .subject = subject, .other = {form->datum}});
      for (std::uint32_t i = 0; i < form->parts.size(); ++i) {
        steps_.push_back({Step::Kind::child, subject, register_for(form->part(i)), i});
      }
    }
  }
}

bool Pattern::take_apart(Evaluator& evaluator) const {
  Term* registers = evaluator.registers.data();
  for (const Step& step : steps_) {
    Term subject = registers[step.subject];
    if (step.kind == Step::Kind::split) {
      subject = evaluator.consult_outermost(subject);
      if (!subject.is_pair()) return false;
      registers[step.car] = subject.car();
      registers[step.cdr] = subject.cdr();
    } else if (step.kind == Step::Kind::compare) {
      if (!same(evaluator, step.other.value(registers), subject)) return false;
    } else if (step.kind == Step::Kind::constructor) {
      registers[step.subject] = subject = evaluator.consult_outermost(subject);
      if (!step.other.constant.same_constructor(subject)) return false;
    } else {
      registers[step.car] = subject.child(step.cdr);
    }
  }
  return true;
}

namespace {

[[gnu::noinline]] bool same_compounds(Evaluator& evaluator, Term a, Term b) {
  return congruent(evaluator.unifier.substitution, a, b, claim_nothing,
                   [&](Walked variable, Term other) {
                     evaluator.consult_outermost(variable.term);
                     evaluator.consult_outermost(other);
                     return false;
                   });
}

}  // namespace

bool Pattern::same_in_depth(Evaluator& evaluator, Term a, Term b) {
  a = evaluator.unifier.walk(a).term;
  b = evaluator.unifier.walk(b).term;
  if (a == b) return true;
  if (a.is_variable() || b.is_variable()) {
    evaluator.consult_outermost(a);
    evaluator.consult_outermost(b);
    return false;
  }
  return !a.is_unique() && !b.is_unique() && same_compounds(evaluator, a, b);
}

}  // namespace chrkanren
