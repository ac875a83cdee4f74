// Computing with terms.
#include "goal/evaluator.hpp"

#include <limits>

#include "state/attribute.hpp"
#include "term/host.hpp"

namespace chrkanren {

using Kind = Template::Kind;

[[gnu::always_inline]] inline Term Evaluator::operand(const Template& term, Reading reading) {
  const Term value = evaluate(term, reading);
  return value && reading != Reading::plain ? consult_outermost(value) : value;
}

Term Evaluator::compute(const Template& term, Reading reading) {
  switch (term.kind) {
    case Kind::apply: return apply(*term.application, reading);
    case Kind::external: return external(term.index).value;
    case Kind::deferred: {
      Link::Entry& entry = link->entry(term.index);
      if (entry.epoch < extent_.epoch()) read_deferred(entry);
      return entry.value;
    }
    case Kind::branch: {
      const Term value = operand(term.part(0), reading);
      return value ? evaluate(term.part(value.is_true() ? 1 : 2), reading) : value;
    }
    case Kind::either: {
      const Term value = operand(term.part(0), reading);
      return !value || value.is_true() ? value : evaluate(term.part(1), reading);
    }
    case Kind::resolved: return unifier.substitution.resolve(build(term.part(0)));
    case Kind::scanned: {
      const Template& source = term.part(0);
      const Term value = noting_groundness(build(source));
      // Remembering the mark makes the next scan free.
      if (source.kind != Kind::apply) link->entry(source.index).value = value;
      return value;
    }
    case Kind::memory: return Term::object(Collected<Term>().allocate(term.index));
    case Kind::remembered: {
      Term* memory = std::bit_cast<Term*>(build(term.part(0)));
      Term& value = memory[term.part(1).constant.to_fixnum()];
      return value ? value : (value = build(term.part(2)));
    }
    default: return construct(term, reading);
  }
}

Term Evaluator::construct(const Template& term, Reading reading) {
  const bool is_list = term.kind == Kind::list;
  Stack<Term> children;
  for (const Template& part : term.parts().subspan(is_list ? 0 : 1)) {
    const Term child = evaluate(part, reading);
    if (!child) return child;
    children.push(capture(reading == Reading::plain ? unifier.walk(child).term : child));
  }
  if (!is_list) return term.part(0).constant.with_children(children.items());
  const Term tail = children.pop();
  return list_of(children.items(), tail);
}

// Three tiers, each of which leaves what it cannot do to the next.
Term Evaluator::apply(const Application& application, Reading reading) {
  if (!use_natives_) return apply_generally(application, reading);
  const Term result = apply_to_fixnums(application);
  return result ? result : calculate(application, reading);
}

[[gnu::noinline]] Term Evaluator::calculate(const Application& application, Reading reading) {
  std::array<Word, Calculation::most_in_a_row> earlier;
  Word* top = earlier.data();
  Term latest;
  const auto take = [&](const Template& operand) __attribute__((always_inline)) {
    const Term value = operand.kind != Kind::apply ? build(operand) : std::bit_cast<Term>(*--top);
    return value.is_variable() && reading != Reading::plain ? consult_outermost(value) : value;
  };
  for (const Calculation& each : application.calculations) {
    if (external(each.name).value != each.native->procedure) {
      return apply_generally(application, reading);
    }
    if (each.is_binary) {
      const Term second = take(each.operands[1]);
      latest = each.native->binary(take(each.operands[0]), second);
    } else {
      latest = each.native->unary(take(each.operands[0]));
    }
    if (!latest) break;
    *top++ = std::bit_cast<Word>(latest);
  }
  return latest ? latest : apply_generally(application, reading);
}

[[gnu::noinline]] Term Evaluator::apply_generally(const Application& application, Reading reading) {
  const Term procedure = evaluate(application.procedure, reading);
  const Native* native = application.native;
  const bool is_native = native != nullptr && use_natives_ && procedure == native->procedure;
  if (!procedure || (!is_native && reading == Reading::native)) return {};

  Stack<Term, 8> arguments;
  for (const Template& part : application.operands) {
    arguments.push(operand(part, reading));
    if (!arguments.top()) return {};
  }
  if (is_native) {
    const Term result = native->apply(arguments.items());
    if (result || reading == Reading::native) return result;
  }
  return call(procedure, arguments.items(), *application.form, reading);
}

Term Evaluator::call(Term procedure, Terms arguments, const Form& form, Reading reading) {
  if (reading != Reading::plain) procedure = consult_outermost(procedure);
  suspect = &form;
  if (!procedure.is_procedure()) {
    raise_error("~a~s is not a procedure", link->site->source.place_of(form), procedure);
  }
  const Term result = reading == Reading::plain ? extent_.call(procedure, arguments)
                                                : ask_resolved(procedure, arguments);
  suspect = nullptr;
  return result;
}

Term Evaluator::ask_resolved(Term procedure, Terms arguments) {
  Stack<Term, 8> resolved;
  for (const Term argument : arguments) {
    resolved.push(unifier.substitution.resolve(argument));
    consult_whole(resolved.top());
  }
  return extent_.ask(procedure, resolved.items());
}

void Evaluator::read_deferred(Link::Entry& entry) {
  const Term value = extent_.ask(entry.thunk, {});
  // Larger values are left unmarked, or every little query would pay for their size.
  constexpr std::size_t scan_budget = 2048;
  if (value != entry.value) {
    entry = {noting_groundness(value, scan_budget), entry.thunk};
  }
  // Like a constraint, an attribute is looked up once in a query.
  entry.epoch = value.as<Attribute>() != nullptr ? std::numeric_limits<Extent::Epoch>::max()
                                                 : extent_.epoch();
}

}  // namespace chrkanren
