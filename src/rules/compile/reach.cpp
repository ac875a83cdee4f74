#include "rules/compile/reach.hpp"
#include "limits/stack.hpp"

namespace chrkanren {
namespace {

// The rule variables that a guard reads, or that the heads have more than once.
Vec<std::uint8_t> compared_slots(const Occurrence& occurrence) {
  Vec<std::uint8_t> uses(occurrence.rule->site.source.slot_count());
  Vec<const Form*> pending;
  for (const Clause& clause : *occurrence.reading) {
    if (clause.is_head()) {
      pending.push_back(clause.form);
    } else {
      for (const Slot slot : clause.form->uses) uses[slot] = 2;
    }
  }
  while (!pending.empty()) {
    const Form& form = *pending.back();
    pending.pop_back();
    if (form.kind == Form::Kind::slot && uses[form.index] < 2) ++uses[form.index];
    pending.insert(pending.end(), form.parts.begin(), form.parts.end());
  }
  for (std::uint8_t& count : uses) count /= 2;
  return uses;
}

Reach reach_of(const Form& pattern, const Vec<std::uint8_t>& is_compared, Reach above) {
  require_stack();
  if (pattern.kind == Form::Kind::slot) return is_compared[pattern.index] != 0 ? whole_term : above;
  const auto here = static_cast<Reach>(above + 1);
  if (here == whole_term || (pattern.kind == Form::Kind::quote && pattern.datum.is_compound())) {
    return whole_term;
  }
  Reach reach = here;
  for (const Form* part : pattern.parts) {
    reach = std::max(reach, reach_of(*part, is_compared, here));
  }
  return reach;
}

}  // namespace

void extend_reaches(const Occurrence& occurrence, std::span<Reach> reaches) {
  const Vec<std::uint8_t> is_compared = compared_slots(occurrence);
  for (std::size_t i = 0; i < reaches.size(); ++i) {
    reaches[i] = std::max(reaches[i], reach_of(occurrence.head().form->part(i), is_compared, 0));
  }
}

}  // namespace chrkanren
