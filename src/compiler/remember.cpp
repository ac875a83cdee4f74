#include "compiler/remember.hpp"

#include <algorithm>

#include "goal/natives.hpp"
#include "limits/stack.hpp"
#include "term/table.hpp"

namespace chrkanren {
namespace {

// Rewrites the goals of one entry, in the order in which they run.
class Entry {
 public:
  static const Form* rewrite(const Source& source, const Form& goal) {
    Entry entry(source);
    return entry.with_memory(entry.goal(goal));
  }

 private:
  explicit Entry(const Source& source) : source_(source) {}

  // The form with `change` applied to its parts from `first` on.
  template <class Change>
  static const Form* changed(const Form& form, std::size_t first, Change change) {
    Vec<const Form*> parts = form.parts;
    for (const Form*& part : std::span(parts).subspan(first)) part = change(*part);
    return parts == form.parts ? &form : Form::combine(form.kind, std::move(parts), form.datum);
  }

  const Form* goal(const Form& form) {
    require_stack();
    const auto as_entry = [this](const Form& part) { return rewrite(source_, part); };
    switch (form.kind) {
      case Form::Kind::fresh: return changed(form, 1, as_entry);
      case Form::Kind::conde: return changed(form, 0, as_entry);
      case Form::Kind::conda:
      case Form::Kind::condu: return attempts(form);
      case Form::Kind::all: return sequence(form, 0);
      case Form::Kind::within: return sequence(form, 1);
      case Form::Kind::branch: return alternatives(*with_part(form, 0, term(form.part(0))), 1);
      case Form::Kind::let: return let(form);
      case Form::Kind::call: return call(form);
      default: return term(form);
    }
  }

  static const Form* with_part(const Form& form, std::size_t index, const Form* part) {
    Vec<const Form*> parts = form.parts;
    return std::exchange(parts[index], part) == part ? &form
                                                     : Form::combine(form.kind, std::move(parts));
  }

  const Form* sequence(const Form& form, std::size_t first) {
    return changed(form, first, [this](const Form& part) {
      const Form* rewritten = goal(part);
      may_repeat_ = true;
      return rewritten;
    });
  }

  const Form* alternatives(const Form& form, std::size_t first) {
    const bool on_entry = may_repeat_;
    return changed(form, first, [&](const Form& part) {
      may_repeat_ = on_entry;
      return goal(part);
    });
  }

  // The compiler takes a clause apart, so the memory for its later goals goes around the whole.
  const Form* attempts(const Form& form) {
    Entry entry(source_);
    return entry.with_memory(entry.alternatives(form, 0));
  }

  const Form* with_memory(const Form* body) const {
    if (size_ == 0) return body;
    const Form* memory = make<Form>(Form::Kind::memory, size_);
    return Form::combine(Form::Kind::let, {Form::slot(source_.memory_slot()), memory, body});
  }

  const Form* let(const Form& form) {
    const Form* value = term(form.part(1));
    // A term that the engine builds may hold one branch's bindings.
    if (may_repeat_ && !value->uses.empty() && value->kind != Form::Kind::remembered) {
      varying_[Word{form.part(0).index} + 1] = true;
    }
    return with_part(*with_part(form, 1, value), 2, goal(form.part(2)));
  }

  const Form* call(const Form& form) {
    if (source_.combines_goals(form)) {
      return source_.builtin_of(form.part(0)) == Builtin::conj ? sequence(form, 1)
                                                               : alternatives(form, 1);
    }
    // In a rule, a closure in a goal's place sees the present values of its variables.
    if (source_.calls_closure(form)) return source_.role == Source::Role::rule ? &form : term(form);
    return changed(form, 1, [this](const Form& part) { return term(part); });
  }

  const Form* term(const Form& form) {
    require_stack();
    if (!may_repeat_) return &form;
    const auto as_term = [this](const Form& part) { return term(part); };
    if (form.kind == Form::Kind::external) {
      const bool is_deferred = source_.externals[form.index].kind == External::Kind::deferred;
      return is_deferred ? remembered(form) : &form;
    }
    if (form.kind != Form::Kind::call) return changed(form, 0, as_term);
    // Nobody can tell how often a native procedure is applied.
    const bool is_native = native_named(source_.name_of(form.part(0))) != nullptr;
    const bool varies = std::ranges::any_of(
        form.uses, [this](Slot slot) { return varying_.find(Word{slot} + 1) != nullptr; });
    return is_native || varies ? changed(form, 1, as_term) : remembered(form);
  }

  const Form* remembered(const Form& form) {
    return Form::combine(Form::Kind::remembered, {Form::slot(source_.memory_slot()),
                                                  Form::constant(Term::fixnum(size_++)), &form});
  }

  const Source& source_;
  bool may_repeat_ = false;  // some goal of this entry has run before
  Slot size_ = 0;
  Table<Word, bool> varying_;
};

}  // namespace

const Form& remembering(const Source& source, const Form& goal) {
  return *Entry::rewrite(source, goal);
}

}  // namespace chrkanren
