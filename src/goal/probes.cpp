// Finds, in the first goals of a clause, the tests that can be made before it starts.
#include <algorithm>

#include "goal/code.hpp"

namespace chrkanren {
namespace {

using Kind = Template::Kind;
using Opcode = Instruction::Opcode;

bool is_known_slot(const Template& term, const Known& known) {
  return term.kind == Kind::slot && known.has(term.index);
}

// The part of a pattern that can be tested.
Template shape_of(const Template& pattern, const Known& known) {
  if (pattern.kind == Kind::constant || pattern.kind == Kind::first ||
      is_known_slot(pattern, known)) {
    return pattern;
  }
  if (pattern.kind != Kind::list) return Template::of_slot(0, Kind::external);
  Vec<Template> parts;
  for (const Template& part : pattern.parts()) parts.push_back(shape_of(part, known));
  return Template::of_parts(Kind::list, parts);
}

// A clause that calls Scheme, or does more than constrain, before it fails must really run.
bool is_inert(const Instruction& step) {
  if (step.opcode == Opcode::assign) return step.left.kind == Kind::memory;
  return step.opcode == Opcode::create ||
         (step.opcode <= Opcode::constrain && !step.left.computes && !step.right.computes);
}

}  // namespace

Vec<Probe> probes_for(const Instruction* body, const Known& known, const Slots& inspected) {
  Vec<Probe> probes;
  bool is_first = true;
  for (const Instruction* step = body; is_inert(*step); step = step->next) {
    if (step->opcode > Opcode::constrain) continue;
    const bool was_first = std::exchange(is_first, false);
    if (step->opcode == Opcode::absento) continue;
    const bool is_typed = step->opcode == Opcode::constrain;
    const Template* subject = &step->left;
    const Template* other = &step->right;
    if (!is_typed && !is_known_slot(*subject, known)) std::swap(subject, other);
    if (!is_known_slot(*subject, known)) continue;

    Probe probe{Probe::Kind::unifies,
                Sort::any,
                was_first,
                !std::ranges::binary_search(inspected, subject->index),
                subject->index,
                shape_of(*other, known)};
    if (is_typed) {
      probe.kind = Probe::Kind::has_sort;
      probe.sort = step->type->sort;
    } else if (!is_testable(probe.shape)) {
      continue;
    } else if (step->opcode == Opcode::disunify) {
      if (probe.shape.kind == Kind::list) continue;
      probe.kind = Probe::Kind::differs;
    }
    probes.push_back(probe);
  }
  return probes;
}

}  // namespace chrkanren
