#include "rules/compile/range.hpp"

#include "limits/stack.hpp"

namespace chrkanren {
namespace {

constexpr std::size_t deepest_variable = 4;

class RangeReader {
 public:
  RangeReader(const Source& source, const Known& known, Slot variable, Range& range)
      : source_(source), known_(known), variable_(variable), range_(range) {}

  void read_test(const Form& test) {
    require_stack();
    if (test.kind == Form::Kind::let) {
      parameters_[Term::fixnum(test.part(0).index)] = &test.part(1);
      return read_test(test.part(2));
    }
    if (test.kind == Form::Kind::branch && test.part(2).kind == Form::Kind::quote &&
        !test.part(2).datum.is_true()) {
      read_test(test.part(0));
      return read_test(test.part(1));
    }
    const bool is_equation = calls(test, "=");
    const bool rises = is_equation || calls(test, "<") || calls(test, "<=");
    const bool falls = is_equation || calls(test, ">") || calls(test, ">=");
    for (std::size_t i = 2; i < test.parts.size(); ++i) {
      if (rises) read_comparison(test.part(i - 1), test.part(i));
      if (falls) read_comparison(test.part(i), test.part(i - 1));
    }
  }

 private:
  bool calls(const Form& form, std::string_view name) {
    if (form.kind != Form::Kind::call || form.part(0).kind != Form::Kind::external) return false;
    const Native* native = native_named(source_.name_of(form.part(0)));
    if (native == nullptr || native->spelling != name) return false;
    range_.assumptions.push_back({form.part(0).index, native});
    return true;
  }

  // What a predicate's parameter stands for.
  const Form& meaning(const Form& form) const {
    const Form* const* argument =
        form.kind == Form::Kind::slot ? parameters_.find(Term::fixnum(form.index)) : nullptr;
    return argument != nullptr ? **argument : form;
  }

  void read_comparison(const Form& lesser, const Form& greater) {
    const Form& low = meaning(lesser);
    if (low.parts.size() != 2 || !calls(low, "abs")) return add_inequality(low, -1, greater);
    add_inequality(low.part(1), -1, greater);
    add_inequality(low.part(1), 1, greater);
  }

  void add_inequality(const Form& lesser, int sign, const Form& greater) {
    Range::Inequality inequality;
    mentions_ = 0;
    if (add(lesser, sign, inequality) && add(greater, 1, inequality) && mentions_ == 1) {
      range_.inequalities.push_back(inequality);
    }
  }

  bool add(const Form& written, int sign, Range::Inequality& sum) {
    require_stack();
    const Form& form = meaning(written);
    if (form.kind == Form::Kind::slot && form.index == variable_) {
      sum.sign = sign;
      ++mentions_;
      return true;
    }
    if (form.kind == Form::Kind::quote || form.kind == Form::Kind::external ||
        (form.kind == Form::Kind::slot && known_.has(form.index))) {
      sum.summands.push_back({sign, &form});
      return true;
    }
    const bool subtracts = calls(form, "-");
    if (!subtracts && !calls(form, "+")) return false;
    for (std::size_t i = 1; i < form.parts.size(); ++i) {
      const bool is_negated = subtracts && (i > 1 || form.parts.size() == 2);
      if (!add(form.part(i), is_negated ? -sign : sign, sum)) return false;
    }
    return true;
  }

  const Source& source_;
  const Known& known_;
  Slot variable_;
  Range& range_;
  Table<Term, const Form*> parameters_;  // by slot
  std::size_t mentions_ = 0;             // of the variable, in one inequality
};

bool find_path(const Form& pattern, Slot variable, Path& path) {
  if (pattern.kind == Form::Kind::slot) return pattern.index == variable;
  for (std::uint32_t i = 0; i < pattern.parts.size() && path.size() < deepest_variable; ++i) {
    path.push_back(i);
    if (find_path(pattern.part(i), variable, path)) return true;
    path.pop_back();
  }
  return false;
}

}  // namespace

const Range* range_of(const Occurrence& occurrence, const Stage& stage, const Known& known) {
  Range best;
  for (const Slot variable : stage.head->form->uses) {
    if (known.has(variable)) continue;
    Range range;
    RangeReader reader(occurrence.rule->site.source, known, variable, range);
    for (const Guard& guard : stage.guards) {
      const Clause& clause = (*occurrence.reading)[guard.clause];
      if (clause.is_predicate() && std::ranges::binary_search(clause.form->uses, variable)) {
        reader.read_test(clause.form->part(0));
      }
    }
    if (range.inequalities.size() > best.inequalities.size() &&
        find_path(*stage.head->form, variable, range.path)) {
      best = range;
    }
  }
  return best.inequalities.empty() ? nullptr : make<Range>(best);
}

}  // namespace chrkanren
