// Runs templates against the current branch: builds them, unifies them, probes with them.
#pragma once

#include "goal/link.hpp"
#include "state/unifier.hpp"

namespace chrkanren {

class Evaluator {
 public:
  Evaluator(Extent& extent, const Unifier& start, bool use_natives)
      : unifier(start),
        heap(&extent.heap()),
        extent_(extent),
        use_natives_(use_natives),
        is_structural_(use_natives && !start.extensions.any()) {}

  Unifier unifier;
  Link* link = nullptr;
  std::span<Term> registers;
  Heap* heap;  // the extent's
  // For an error's report: the form that is being left to Scheme, or refused.
  const Form* suspect = nullptr;

  // They know nothing of rules on `==`, or of trials.
  bool may_take_shortcuts() const { return is_structural_ && unifier.freeze == nullptr; }

  [[gnu::always_inline]] Term fresh() { return unifier.substitution.fresh(*heap); }
  [[gnu::always_inline]] Term build(const Template& term) {
    if (term.kind == Template::Kind::slot) [[likely]] {
      return registers[term.index];
    }
    if (term.kind == Template::Kind::constant) return term.constant;
    if (term.kind == Template::Kind::first) {
      return registers[term.index] = fresh();
    }
    if (term.kind == Template::Kind::apply) return apply(*term.application, Reading::plain);
    return term.kind == Template::Kind::list ? build_list(term.first_part, &term.last_part(), {})
                                             : compute(term, Reading::plain);
  }

  // The same, where the term is more likely to be projected.
  [[gnu::always_inline]] Term value_of(const Template& term) {
    if (term.kind != Template::Kind::resolved) return build(term);
    return unifier.substitution.resolve(build(term.part(0)));
  }

  template <Equality Mode>
  [[gnu::always_inline]] bool unify(const Template& pattern, Term term) {
    return pattern.kind == Template::Kind::list ? unify_list<Mode>(pattern, term)
                                                : unify_part<Mode>(pattern, term);
  }

  // False only if the goal that the probe was made from is sure to fail.
  bool admits(const Probe& probe);

  // How the terms in slots are presented to procedures.
  enum class Reading : std::uint8_t {
    plain,     // as they are
    resolved,  // with bindings applied, as guards need
    native     // likewise, but give nothing rather than call Scheme
  };
  [[gnu::always_inline]] Term evaluate(const Template& term, Reading reading) {
    if (term.kind == Template::Kind::apply) return apply(*term.application, reading);
    return term.computes ? compute(term, reading) : build(term);
  }
  // If set, collects the terms whose variables could change the result of a resolved reading.
  Vec<Term>* consulted = nullptr;
  [[gnu::always_inline]] Term consult_outermost(Term term) {
    if (!term.is_variable()) return term;
    term = unifier.walk(term).term;
    if (consulted != nullptr && term.is_variable()) consulted->push_back(term);
    return term;
  }
  void consult_whole(Term term) const {
    if (consulted != nullptr && !term.known_ground()) consulted->push_back(term);
  }

  Link::Entry& external(Slot index) {
    Link::Entry& entry = link->entry(index);
    if (!entry.value) [[unlikely]] {
      read_deferred(entry);
    }
    return entry;
  }
  // Gives nothing unless that is all that it takes.
  Term apply_to_fixnums(const Application& application) const;
  Term call(Term procedure, Terms arguments, const Form& form, Reading reading = Reading::plain);

  // The rest of a list, from `part` on; or nothing if it would contain `avoided`, an unbound
  // variable or nothing.
  Term build_list(const Template* part, const Template* tail, Term avoided);

 private:
  Term build_compound(const Template& compound, Term avoided);
  template <class Assemble>
  Term build_from(std::span<const Template> parts, Term avoided, Assemble assemble);
  Term build_part(const Template& part, Term avoided);
  Term as_part(Term term, Term avoided) const;
  template <Equality Mode>
  bool unify_list(const Template& list, Term term);
  template <Equality Mode>
  [[gnu::noinline]] bool unify_inner_list(const Template& list, Term term) {
    return unify_list<Mode>(list, term);
  }
  template <Equality Mode>
  bool unify_part(const Template& part, Term term);
  bool unify_compound(const Template& compound, Term term);
  bool needs_rules(const Template& first, Term walked) const;
  // A first occurrence just takes the term, unless a rule could tell that from binding a variable.
  template <Equality Mode>
  [[gnu::always_inline]] bool may_take(Term term) const {
    return Mode == Equality::syntactic || !unifier.extensions.reach_variables() ||
           !unifier.extensions.cover(unifier.substitution, unifier.walk(term).term);
  }

  Term compute(const Template& term, Reading reading);
  Term construct(const Template& term, Reading reading);
  Term apply(const Application& application, Reading reading);
  Term calculate(const Application& application, Reading reading);
  Term apply_generally(const Application& application, Reading reading);
  Term operand(const Template& term, Reading reading);
  Term ask_resolved(Term procedure, Terms arguments);
  void read_deferred(Link::Entry& entry);

  Extent& extent_;
  bool use_natives_;
  bool is_structural_;
};

[[gnu::always_inline]] inline Term Evaluator::apply_to_fixnums(
    const Application& application) const {
  const Term* values = registers.data();
  Term latest;
  const auto take = [&](const Template& operand) {
    if (operand.kind == Template::Kind::slot) return values[operand.index];
    if (operand.kind == Template::Kind::constant) return operand.constant;
    return operand.kind == Template::Kind::apply ? std::exchange(latest, {}) : Term();
  };
  for (const Calculation& each : application.calculations) {
    const Term first = take(each.operands[0]);
    const Term second = each.is_binary ? take(each.operands[1]) : first;
    // An earlier result that is still wanted needs the stack.
    if (latest || link->entry(each.name).value != each.native->procedure) break;
    latest = on_fixnums(each.fixnum_case, first, second);
    if (!latest) break;
    if (&each == &application.calculations.back()) return latest;
  }
  return {};
}

template <Equality Mode>
[[gnu::always_inline]] inline bool Evaluator::unify_part(const Template& part, Term term) {
  if (part.kind == Template::Kind::first && may_take<Mode>(term)) {
    registers[part.index] = term;
    return true;
  }
  if (part.kind == Template::Kind::list) return unify_inner_list<Mode>(part, term);
  if (Mode == Equality::syntactic && part.kind == Template::Kind::compound) {
    return unify_compound(part, term);
  }
  const Term value = build(part);
  return (Mode == Equality::syntactic && value == term) || unifier.unify<Mode>(value, term);
}

// The template is built only where it meets a variable.
template <Equality Mode>
[[gnu::always_inline]] inline bool Evaluator::unify_list(const Template& list, Term term) {
  const Template* part = list.first_part;
  const Template* tail = &list.last_part();
  do {
    const Walked walked = unifier.walk(term);
    term = walked.term;
    if (Mode == Equality::semantic && needs_rules(*part, term)) {
      return unifier.unify<Mode>(build_list(part, tail, {}), term);
    }
    if (term.is_variable()) {
      return may_be_pair(sort_of(walked.suspensions)) &&
             unifier.bind(walked, build_list(part, tail, term), true);
    }
    if (!term.is_pair() || !unify_part<Mode>(*part, term.car())) return false;
    term = term.cdr();
  } while (++part != tail);
  return unify_part<Mode>(*tail, term);
}

}  // namespace chrkanren
