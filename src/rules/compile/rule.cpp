// Checks a rule's heads and turns their values into patterns.
#include "rules/compile/rule.hpp"

#include "compiler/goals.hpp"
#include "limits/stack.hpp"
#include "rules/compile/waiting.hpp"
#include "state/occurs.hpp"
#include "term/host.hpp"

namespace chrkanren {
namespace {

using Kind = Clause::Kind;

class Reader {
 public:
  Reader(const Source& source, Term placeholders)
      : source_(source),
        placeholders_(items_of(placeholders)),
        guards_(source.body->part(0).parts) {}

  Clause clause(Term entry) {
    const Term kind = entry.car();
    const Term value = entry.cdr().cdr();
    text_ = entry.cdr().car();
    const bool forgets = kind == Term::symbol("forget");
    if (forgets || kind == Term::symbol("keep")) return head(forgets, value);
    const Form* form = guards_.front();
    guards_ = guards_.subspan(1);
    switch (form->kind) {
      case Form::Kind::scheme: return {Kind::scheme, nullptr, form, text_};
      case Form::Kind::ground: return {Kind::ground, nullptr, form, text_};
      case Form::Kind::equation: return {Kind::equation, nullptr, form, text_};
      default: return entailed(*form, value.as<Operator>());
    }
  }

  [[noreturn]] void refuse(Term text, const char* reason) const {
    raise_error("~a: in the head ~s: ~a", source_.name, text, Term::string(reason));
  }

 private:
  Clause head(bool forget, Term value) const {
    const Goal* goal = value.as<Goal>();
    if (goal == nullptr || goal->kind != Goal::Kind::call) refuse(text_, "expected a constraint");
    const Operator* callee = goal->head.as<Operator>();
    Vec<const Form*> arguments;
    for (const Term argument : items_of(goal->parts)) arguments.push_back(pattern(argument, 0));
    const Form* form = Form::combine(Form::Kind::all, std::move(arguments));
    switch (callee->kind) {
      case Operator::Kind::type:
        if (forget) refuse(text_, "a type constraint cannot be forgotten");
        return {Kind::typed, callee, form, text_};
      case Operator::Kind::absento:
        if (!forget) refuse(text_, "this goal cannot be matched by a rule, except under forget");
        [[fallthrough]];
      case Operator::Kind::unify:
      case Operator::Kind::disunify:
      case Operator::Kind::constraint:
        return {forget ? Kind::forget : Kind::keep, callee, form, text_};
      case Operator::Kind::primitive:
      case Operator::Kind::relation: refuse(text_, "a relation is not a constraint");
      default: refuse(text_, "this goal cannot be matched by a rule");
    }
  }

  Clause entailed(const Form& form, const Operator* callee) const {
    if (callee == nullptr ||
        (callee->kind != Operator::Kind::type && callee->kind != Operator::Kind::disunify &&
         callee->kind != Operator::Kind::unify)) {
      refuse(text_, "only ==, =/= or a type constraint can be entailed");
    }
    if (!callee->accepts(form.parts.size())) refuse(text_, "wrong number of arguments");
    return {Kind::entailed, callee, &form, text_};
  }

  const Form* pattern(Term term, int depth) const {
    require_stack();
    constexpr int deepest = 2000;
    if (depth > deepest) refuse(text_, "its variables lie too deep");
    if (term.is_variable()) {
      const std::size_t slot = term.variable().position();
      if (slot >= placeholders_.size() || placeholders_[slot] != term) {
        refuse(text_, "it has a logic variable of some query");
      }
      return Form::slot(static_cast<Slot>(slot));
    }
    const Term scanned = noting_groundness(term);
    if (scanned.known_ground()) return Form::constant(scanned);
    if (term.is_pair()) return list_pattern(term, depth);
    Vec<const Form*> parts;
    for (std::size_t i = 0; i < term.arity(); ++i) {
      parts.push_back(pattern(term.child(i), depth + 1));
    }
    return Form::combine(Form::Kind::compound, std::move(parts), term);
  }

  const Form* list_pattern(Term rest, int depth) const {
    Vec<Term> pairs;
    for (; rest.is_pair(); rest = rest.cdr()) {
      if (!pairs.empty() && rest == pairs[pairs.size() / 2]) refuse(text_, "it is circular");
      pairs.push_back(rest);
    }
    const Form* tail = pattern(rest, depth + 1);
    for (std::size_t i = pairs.size(); i-- > 0;) {
      const Form* item = pattern(pairs[i].car(), depth + 1);
      const bool is_ground = item->kind == Form::Kind::quote && tail->kind == Form::Kind::quote;
      tail = is_ground ? Form::constant(pairs[i].as_ground())
                       : Form::combine(Form::Kind::pair, {item, tail}, pairs[i]);
    }
    return tail;
  }

  const Source& source_;
  Vec<Term> placeholders_;
  Forms guards_;
  Term text_;
};

std::optional<Aggregate::Kind> aggregate_kind(Term name) {
  if (name == Term::symbol("none-of")) return Aggregate::Kind::none;
  if (name == Term::symbol("sum-of")) return Aggregate::Kind::sum;
  if (name == Term::symbol("all-of")) return Aggregate::Kind::all;
  return {};
}

// Gives the number of the rule's clauses that come before its first aggregate.
std::size_t read_clauses(Reader& reader, Term heads, Rule& rule, Waiting& waiting) {
  std::size_t leading = 0;
  Aggregate* open = nullptr;
  for (const Term entry : items_of(heads)) {
    if (const auto kind = aggregate_kind(entry.car())) {
      open = &waiting.aggregates.emplace_back(
          Aggregate{*kind, {Kind::scheme, nullptr, nullptr, entry.cdr().car()}});
    } else if (entry.car() == Term::symbol("priority")) {
      if (waiting.priority) reader.refuse(entry.cdr().car(), "a rule has only one priority");
      waiting.priority = reader.clause(entry);
    } else if (open == nullptr) {
      rule.clauses.push_back(reader.clause(entry));
      if (waiting.aggregates.empty()) ++leading;
    } else if (entry.car() != Term::symbol("end")) {
      open->clauses.push_back(reader.clause(entry));
    } else if (Aggregate& ended = *std::exchange(open, nullptr); ended.has_result()) {
      const Form& sides = *reader.clause(entry).form;
      ended.result = sides.part(0).index;
      ended.value = sides.part(1).index;
    }
  }
  return leading;
}

void check_heads(const Rule& rule, const Reader& reader) {
  if (std::ranges::none_of(rule.clauses, &Clause::is_head)) {
    raise_error("~a: a rule needs a stored constraint, == or =/= among its heads",
                rule.site.source.name);
  }
  Slots bound;
  for (const Clause& clause : rule.clauses) {
    if (clause.is_head() || clause.kind == Kind::equation) bound = merged(bound, clause.form->uses);
  }
  for (const Clause& clause : rule.clauses) {
    if (clause.kind == Kind::typed && !std::ranges::includes(bound, clause.form->uses)) {
      reader.refuse(clause.text, "its variable must occur in another head");
    }
  }
}

Vec<const Vec<Clause>*> readings_of(const Vec<Clause>& clauses) {
  Vec<const Vec<Clause>*> readings{&clauses};
  for (std::size_t i = 0; i < clauses.size(); ++i) {
    if (!clauses[i].is_head() || clauses[i].callee->kind == Operator::Kind::constraint) continue;
    if (clauses[i].callee->kind == Operator::Kind::absento) continue;
    const Form& sides = *clauses[i].form;
    for (const Vec<Clause>* reading : Vec<const Vec<Clause>*>(readings)) {
      auto* reversed = make<Vec<Clause>>(*reading);
      (*reversed)[i].form = Form::combine(sides.kind, {sides.parts[1], sides.parts[0]});
      readings.push_back(reversed);
    }
  }
  return readings;
}

}  // namespace

Rule* Rule::create(Term description, Term lowered, Term externals, Term placeholders, Term heads) {
  const bool intact = builtins_are_intact(lowered, Extent().ask(externals, {}));
  auto* rule = make<Rule>(tag_of<Rule>, description, externals, Source(lowered, intact));
  const Source& source = rule->site.source;
  Reader reader(source, placeholders);
  Waiting waiting;
  const std::size_t leading = read_clauses(reader, heads, *rule, waiting);
  check_heads(*rule, reader);
  if (waiting.priority || !waiting.aggregates.empty()) {
    auto* kept = make<Waiting>(std::move(waiting));
    rule->waiting = kept;
    plan_waiting(*rule, *kept, leading);
    return rule;
  }

  const Vec<const Vec<Clause>*> readings = readings_of(rule->clauses);
  for (const Kind kind : {Kind::forget, Kind::keep}) {
    for (std::size_t i = 0; i < rule->clauses.size(); ++i) {
      if (rule->clauses[i].kind != kind) continue;
      for (const Vec<Clause>* reading : readings) {
        rule->occurrences.push_back(&plan_occurrence(*rule, *reading, i, rule->site.given));
      }
    }
  }
  const Form& body = alone(rule->site.goals());
  rule->has_empty_body = (body.kind == Form::Kind::all && body.parts.empty()) ||
                         source.builtin_of(body) == Builtin::succeed;
  rule->always_fails = source.builtin_of(body) == Builtin::fail;
  return rule;
}

}  // namespace chrkanren
