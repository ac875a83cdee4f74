#include "compiler/known.hpp"

#include <algorithm>
#include <iterator>
#include "limits/stack.hpp"

namespace chrkanren {
namespace {

class Inspection {
 public:
  void add_term(const Form& form) {
    require_stack();
    if (form.kind == Form::Kind::call || form.kind == Form::Kind::branch ||
        form.kind == Form::Kind::either) {
      return add_whole(form);
    }
    for (const Form* part : form.parts) add_term(*part);
  }

  void add_goal(const Source& source, const Form& form) {
    require_stack();
    const auto add_goals = [&](Forms goals) {
      for (const Form* goal : goals) add_goal(source, *goal);
    };
    switch (form.kind) {
      case Form::Kind::call:
        if (source.combines_goals(form)) return add_goals(form.parts_from(1));
        if (source.calls_closure(form)) return add_whole(form);
        add_whole(form.part(0));
        for (const Form* argument : form.parts_from(1)) add_term(*argument);
        return;
      case Form::Kind::branch: add_whole(form.part(0)); return add_goals(form.parts_from(1));
      case Form::Kind::let: {
        add_goal(source, form.part(2));
        const bool passes_on = form.part(1).kind != Form::Kind::resolved &&
                               seen_.find(key(form.part(0).index)) != nullptr;
        return passes_on ? add_whole(form.part(1)) : add_term(form.part(1));
      }
      case Form::Kind::fresh:
      case Form::Kind::within: return add_goal(source, form.part(1));
      case Form::Kind::all:
      case Form::Kind::conde:
      case Form::Kind::conda:
      case Form::Kind::condu: return add_goals(form.parts);
      default: return add_whole(form);
    }
  }

  Slots slots() {
    std::ranges::sort(slots_);
    return slots_;
  }

 private:
  static Word key(Slot slot) { return Word{slot} + 1; }
  void add_whole(const Form& form) {
    for (const Slot slot : form.uses) {
      if (!std::exchange(seen_[key(slot)], true)) slots_.push_back(slot);
    }
  }

  Table<Word, bool> seen_;
  Slots slots_;
};

}  // namespace

Slots Known::among(const Slots& slots) const {
  Slots found;
  std::ranges::copy_if(slots, std::back_inserter(found), [this](Slot slot) { return has(slot); });
  return found;
}

Live live_in(const Form& form, const Known& known) {
  const Slots& slots = *make<Slots>(known.among(form.uses));
  auto* homes = make<Vec<Register>>();
  for (const Slot slot : slots) homes->push_back(known.home(slot));
  return {*homes, slots};
}

Live also_live(Live live, std::span<const Register> more) {
  if (more.empty()) return live;
  auto* all = make<Vec<Register>>(live.registers.begin(), live.registers.end());
  for (const Register each : more) {
    if (std::ranges::find(live.registers, each) == live.registers.end()) all->push_back(each);
  }
  return {*all, live.slots};
}

Liveness::Liveness(Forms forms, const Known& known) : forms_(forms) {
  for (std::size_t i = 0; i < forms.size(); ++i) {
    for (const Slot slot : forms[i]->uses) use_of(slot).last = i;
  }
  for (const Form* form : forms) list_known(*form, known);
}

void Liveness::list_known(const Form& form, const Known& known) {
  for (const Slot slot : form.uses) {
    if (!known.has(slot) || std::exchange(use_of(slot).is_listed, true)) continue;
    listed_.push_back(slot);
    homes_.push_back(known.home(slot));
  }
}

Live Liveness::at(std::size_t position, const Known& known) {
  for (; position_ < position; ++position_) {
    list_known(*forms_[position_], known);
    for (const Slot slot : forms_[position_]->uses) {
      if (use_of(slot).is_listed && use_of(slot).last == position_) ++dead_;
    }
  }
  if (position < forms_.size()) list_known(*forms_[position], known);

  constexpr std::size_t longest_exact = 64;
  if (dead_ > 0 && (listed_.size() <= longest_exact || 2 * dead_ > listed_.size())) {
    // Earlier results still refer to the old list.
    const Vec<Slot> old = std::exchange(listed_, {});
    homes_ = Vec<Register>();
    for (const Slot slot : old) {
      if (use_of(slot).last < position) continue;
      listed_.push_back(slot);
      homes_.push_back(known.home(slot));
    }
    dead_ = 0;
  }
  return {homes_, listed_};
}

Slots Liveness::used_after(std::size_t position, const Slots& slots) const {
  Slots found;
  std::ranges::copy_if(slots, std::back_inserter(found),
                       [&](Slot slot) { return uses_.find(Word{slot} + 1)->last > position; });
  return found;
}

Slots inspected_by_term(const Form& form) {
  Inspection inspection;
  inspection.add_term(form);
  return inspection.slots();
}

Slots inspected_by_goal(const Source& source, const Form& form) {
  Inspection inspection;
  inspection.add_goal(source, form);
  return inspection.slots();
}

}  // namespace chrkanren
