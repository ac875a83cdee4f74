#include "goal/template.hpp"

#include <algorithm>

#include "term/host.hpp"

namespace chrkanren {
namespace {

using Kind = Template::Kind;

Template of_external(Kind kind, Slot index) {
  Template made;
  made.kind = kind;
  made.index = index;
  return made;
}

// Data enters through the query's own forms, which run few times. Elsewhere a scan could repeat.
Template entering(const Source& source, const Template& value) {
  return source.role == Source::Role::query ? Template::of_parts(Kind::scanned, {value}) : value;
}

Vec<Template> templates_of(const Source& source, Forms forms, Known& known,
                           Vec<Template> before = {}) {
  before.reserve(before.size() + forms.size());
  for (const Form* form : forms) before.push_back(template_of(source, *form, known));
  return before;
}

Template template_of_pairs(const Source& source, const Form& pairs, Known& known) {
  Vec<Template> parts;
  const Form* rest = &pairs;
  for (; rest->kind == Form::Kind::pair; rest = rest->parts.back()) {
    for (const Form* item : Forms(rest->parts).first(rest->parts.size() - 1)) {
      parts.push_back(template_of(source, *item, known));
    }
  }
  parts.push_back(template_of(source, *rest, known));
  return Template::of_parts(Kind::list, parts);
}

bool is_a_plain_read(const Template& term) {
  if (term.kind == Kind::remembered) return is_a_plain_read(term.last_part());
  return term.kind == Kind::slot || term.kind == Kind::constant || term.kind == Kind::deferred;
}

// None has an effect, so if one meets a case for Scheme, the whole nest can be evaluated again.
Vec<Calculation> calculations_of(const Application& application) {
  const Native* native = application.native;
  const std::size_t count = application.operands.size();
  if (native == nullptr || application.procedure.kind != Kind::external) return {};
  if (count == 1 ? native->unary == nullptr : count != 2 || native->binary == nullptr) return {};

  Vec<Calculation> row;
  Calculation last{native,
                   application.procedure.index,
                   count == 2,
                   count == 2 ? fixnum_case_of(native->binary) : fixnum_case_of(native->unary),
                   {}};
  for (std::size_t i = 0; i < count; ++i) {
    const Template& operand = last.operands.at(i) = application.operands[i];
    if (is_a_plain_read(operand)) continue;
    if (operand.kind != Kind::apply || operand.application->calculations.empty()) return {};
    const Vec<Calculation>& inner = operand.application->calculations;
    row.insert(row.end(), inner.begin(), inner.end());
  }
  row.push_back(last);
  return row.size() <= Calculation::most_in_a_row ? row : Vec<Calculation>();
}

Template template_of_call(const Source& source, const Form& form, Known& known) {
  auto* application = make<Application>(template_of_operator(source, form.part(0), known),
                                        templates_of(source, form.parts_from(1), known), &form,
                                        native_named(source.name_of(form.part(0))));
  application->calculations = calculations_of(*application);
  Template made;
  made.kind = Kind::apply;
  made.computes = true;
  made.application = application;
  return entering(source, made);
}

}  // namespace

Template Template::of_constant(Term value) {
  Template made;
  made.is_closed = true;
  made.constant = value;
  return made;
}

Template Template::of_parts(Kind kind, const Vec<Template>& parts) {
  Template made;
  made.kind = kind;
  made.computes = kind == Kind::branch || kind == Kind::either ||
                  std::ranges::any_of(parts, &Template::computes);
  made.reads = std::ranges::any_of(parts, &Template::reads);
  made.is_closed = (kind == Kind::list || kind == Kind::compound) &&
                   std::ranges::all_of(parts, &Template::is_closed);
  made.index = static_cast<Slot>(parts.size());
  Template* own = Collected<Template>().allocate(parts.size());
  std::ranges::copy(parts, own);
  made.first_part = own;
  return made;
}

Template template_of(const Source& source, const Form& form, Known& known) {
  const auto with_parts = [&](Kind kind, const Vec<Template>& before = {}) {
    return Template::of_parts(kind, templates_of(source, form.parts, known, before));
  };
  switch (form.kind) {
    case Form::Kind::quote: return Template::of_constant(form.datum);
    case Form::Kind::slot: {
      const Kind kind = known.has(form.index) ? Kind::slot : Kind::first;
      known.add(form.index);
      return Template::of_slot(form.index, kind);
    }
    case Form::Kind::external: {
      const bool is_deferred = source.externals[form.index].kind == External::Kind::deferred;
      Template read = of_external(is_deferred ? Kind::deferred : Kind::external, form.index);
      read.reads = is_deferred;
      return entering(source, read);
    }
    case Form::Kind::pair: return template_of_pairs(source, form, known);
    case Form::Kind::compound:
      return with_parts(Kind::compound, {Template::of_constant(form.datum)});
    case Form::Kind::call: return template_of_call(source, form, known);
    case Form::Kind::branch: return with_parts(Kind::branch);
    case Form::Kind::either: return with_parts(Kind::either);
    case Form::Kind::resolved: return with_parts(Kind::resolved);
    case Form::Kind::memory: return of_external(Kind::memory, form.index);
    case Form::Kind::remembered: return with_parts(Kind::remembered);
    default: raise_error("~aexpected a term", source.place_of(form));
  }
}

Template template_of_operator(const Source& source, const Form& form, Known& known) {
  return form.kind == Form::Kind::external ? of_external(Kind::external, form.index)
                                           : template_of(source, form, known);
}

}  // namespace chrkanren
