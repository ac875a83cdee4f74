#include "goal/form.hpp"

#include <algorithm>
#include <atomic>
#include <iterator>

#include "limits/stack.hpp"
#include "state/occurs.hpp"
#include "term/host.hpp"

namespace chrkanren {
namespace {

// Each list names the members of an enumeration, in order.
constexpr std::array form_names{"slot",   "quote",  "external", "cons*",    "vector",
                                "call",   "if",     "or",       "project",  "let",
                                "fresh",  "conj",   "conde",    "conda",    "condu",
                                "scheme", "ground", "===",      "entailed", "within"};
constexpr std::array external_names{"lexical", "closure", "deferred", "builtin"};
constexpr std::array role_names{"query", "goal", "relation", "rule"};

template <class Enumeration, const auto& Names>
Enumeration decode(Term symbol) {
  static constinit std::atomic<const Vec<Term>*> interned = nullptr;
  if (interned == nullptr) {
    auto* made = make<Vec<Term>>();
    for (const char* name : Names) made->push_back(Term::symbol(name));
    interned = made;
  }
  const Vec<Term>& symbols = *interned;
  const auto found = std::ranges::find(symbols, symbol);
  if (found == symbols.end()) {
    raise_error("~s was compiled for another version of chrkanren", symbol);
  }
  return static_cast<Enumeration>(found - symbols.begin());
}

Term place_in(Term site) {
  constexpr std::size_t place_index = 7;
  if (site.arity() <= place_index) {
    raise_error(
        "~a was compiled for another version of chrkanren: compile it again, as with "
        "guile --fresh-auto-compile",
        site.child(2));
  }
  return site.child(place_index);
}

bool is_constant(const Form* form) { return form->kind == Form::Kind::quote; }

const Form* chain_form(Forms items, const Form* tail) {
  for (; !items.empty() && is_constant(items.back()) && is_constant(tail);
       items = items.first(items.size() - 1)) {
    // Not `Form::constant`, which would scan the whole tail again.
    tail = make<Form>(Form::Kind::quote, Slot{}, cons(items.back()->datum, tail->datum));
  }
  if (items.empty()) return tail;
  Vec<const Form*> parts(items.begin(), items.end());
  parts.push_back(tail);
  return Form::combine(Form::Kind::pair, std::move(parts));
}

const Form* vector_form(Vec<const Form*> parts) {
  const Term example = vector_of(Vec<Term>(parts.size(), Term::nil()));
  return Form::combine(Form::Kind::compound, std::move(parts), example);
}

}  // namespace

Slots merged(const Slots& a, const Slots& b) {
  Slots both;
  both.reserve(a.size() + b.size());
  std::ranges::set_union(a, b, std::back_inserter(both));
  return both;
}

const Form* Form::slot(Slot index) {
  return make<Form>(Form::Kind::slot, index, Term(), Vec<const Form*>(), Slots{index});
}

const Form* Form::constant(Term value) {
  return make<Form>(Form::Kind::quote, Slot{}, noting_groundness(value));
}

const Form* Form::combine(Kind kind, Vec<const Form*> parts, Term datum) {
  Slots uses;
  for (const Form* part : parts) uses.insert(uses.end(), part->uses.begin(), part->uses.end());
  std::ranges::sort(uses);
  uses.erase(std::unique(uses.begin(), uses.end()), uses.end());
  return make<Form>(kind, Slot{}, datum, std::move(parts), std::move(uses));
}

bool builtins_are_intact(Term site, Term externals) {
  std::size_t index = 0;
  for (Term rest = site.child(5); rest.is_pair(); rest = rest.cdr(), ++index) {
    const Term kind = rest.car().car();
    if (kind.is_fixnum() &&
        externals.child(index) != value_of(static_cast<Builtin>(kind.to_fixnum()))) {
      return false;
    }
  }
  return true;
}

Source::Source(Term site, bool trust_builtins)
    : role(decode<Role, role_names>(site.child(0))),
      name(name_in(site)),
      parameter_count(parameter_count_in(site)),
      file_(site.child(2)),
      place_(place_in(site)),
      slot_names_(site.child(4)),
      trust_builtins_(trust_builtins) {
  for (const Term entry : items_of(site.child(5))) {
    const bool is_builtin = entry.car().is_fixnum();
    externals.push_back(
        {is_builtin ? External::Kind::builtin : decode<External::Kind, external_names>(entry.car()),
         entry.cdr(), is_builtin ? static_cast<Builtin>(entry.car().to_fixnum()) : Builtin::count});
  }
  body = parse(site.child(6), 0);
}

const Form* Source::parse(Term datum, int depth) const {
  require_stack();
  // Every pass recurses on the nesting of forms, though never on their length.
  constexpr int deepest = 4000;
  if (depth > deepest) raise_error("~a: a form is nested too deeply", file_);
  if (datum.is_fixnum()) return Form::slot(static_cast<Slot>(datum.to_fixnum()));
  const auto kind = decode<Form::Kind, form_names>(datum.car());
  Term rest = datum.cdr();
  if (kind == Form::Kind::quote) return Form::constant(rest.car());
  if (kind == Form::Kind::external) {
    const auto index = static_cast<Slot>(rest.car().to_fixnum());
    return keeps_in_slot(externals[index]) ? Form::slot(slot_of_external(index))
                                           : make<Form>(kind, index);
  }
  const Term place = kind == Form::Kind::call ? std::exchange(rest, rest.cdr()).car() : Term();
  Vec<const Form*> parts;
  for (const Term item : items_of(rest)) parts.push_back(parse(item, depth + 1));
  switch (kind) {
    case Form::Kind::call: return parse_call(place, std::move(parts));
    case Form::Kind::pair: return chain_form(Forms(parts).first(parts.size() - 1), parts.back());
    case Form::Kind::compound: return vector_form(std::move(parts));
    default: return Form::combine(kind, std::move(parts));
  }
}

const Form* Source::parse_call(Term place, Vec<const Form*> parts) const {
  const Builtin builtin = builtin_of(*parts[0]);
  if (builtin == Builtin::cons && parts.size() == 3) {
    return chain_form(Forms(parts).subspan(1, 1), parts[2]);
  }
  if (builtin == Builtin::vector) return vector_form({parts.begin() + 1, parts.end()});
  if (builtin != Builtin::list) return Form::combine(Form::Kind::call, std::move(parts), place);
  return chain_form(Forms(parts).subspan(1), Form::constant(Term::nil()));
}

Builtin Source::builtin_of(const Form& form) const {
  return trust_builtins_ && form.kind == Form::Kind::external ? externals[form.index].builtin
                                                              : Builtin::count;
}

bool Source::combines_goals(const Form& call) const {
  const Builtin builtin = builtin_of(call.part(0));
  return builtin >= Builtin::conj && builtin <= Builtin::disj_in_order;
}

// A closure's name is the text of its form.
bool Source::calls_closure(const Form& call) const {
  const Term known = name_of(call.part(0));
  return known && known.is_vector();
}

Term Source::name_of(const Form& form) const {
  if (form.kind == Form::Kind::external) return externals[form.index].name;
  if (form.kind != Form::Kind::slot) return {};
  const std::size_t named = slot_names_.arity();
  return form.index < named ? slot_names_.child(form.index) : externals[form.index - named].name;
}

Term Source::describe(const Form& form, Terms values) const {
  require_stack();
  const bool makes_memory = form.kind == Form::Kind::let && form.part(1).kind == Form::Kind::memory;
  if (makes_memory || form.kind == Form::Kind::remembered) return describe(form.part(2), values);
  const bool has_value =
      form.kind == Form::Kind::slot && form.index < std::min(values.size(), slot_names_.arity());
  if (has_value && values[form.index]) return values[form.index];
  if (const Term known = name_of(form)) return known;
  if (form.kind == Form::Kind::quote) {
    const bool needs_quote = form.datum.is_pair() || form.datum.is_symbol() || form.datum.is_nil();
    return needs_quote ? list(Term::symbol("quote"), form.datum) : form.datum;
  }
  Vec<Term> parts;
  for (const Form* part : form.parts) parts.push_back(describe(*part, values));
  if (form.kind == Form::Kind::call) {
    return calls_closure(form) ? parts[0].child(0) : list_of(parts);
  }
  if (form.kind == Form::Kind::pair && parts.size() == 2) {
    return list(Term::symbol("cons"), parts[0], parts[1]);
  }
  if (form.kind == Form::Kind::within) return list(form.part(0).datum, parts[1]);
  if (form.kind == Form::Kind::all && parts.size() == 1) return parts[0];
  if (form.kind == Form::Kind::fresh) parts[0] = parts[0].cdr();
  return cons(Term::symbol(form_names.at(static_cast<std::size_t>(form.kind))), list_of(parts));
}

Term Source::place_of(const Form& form) const {
  const Term place = location_of(form).cdr();
  if (!place.is_pair()) return formatted("~a: in ~s: ", list(file_, describe(form)));
  return formatted("~a:~a:~a: in ~s: ", list(file_, place.car(), place.cdr(), describe(form)));
}

}  // namespace chrkanren
