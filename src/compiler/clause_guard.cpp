#include "compiler/clause_guard.hpp"

#include "compiler/goals.hpp"
#include "compiler/terms.hpp"
#include "goal/natives.hpp"
#include "limits/stack.hpp"

namespace chrkanren {

const ClauseGuard* ClauseGuard::in(const Emitter& emitter, const Form& goal) {
  ClauseGuard guard;
  const Form* form = &goal;
  for (; form->kind == Form::Kind::let; form = form->parts[2]) {
    if (form->part(1).kind != Form::Kind::resolved) return nullptr;
    const Form& variable = form->part(1).part(0);
    if (variable.kind != Form::Kind::slot || !emitter.known.has(variable.index)) return nullptr;
    guard.projected_.push_back({form->part(0).index, emitter.known.home(variable.index)});
  }
  if (form->kind != Form::Kind::fresh || !form->part(0).parts.empty()) return nullptr;
  const Form& choice = alone(form->part(1));
  if (choice.kind != Form::Kind::branch) return nullptr;
  const Source& source = emitter.source;
  guard.test_ = choice.parts.front();
  guard.fails_if_true_ = source.builtin_of(choice.part(1)) == Builtin::fail;
  const bool can_fail = guard.fails_if_true_ || source.builtin_of(choice.part(2)) == Builtin::fail;
  return can_fail && guard.is_native(source, *guard.test_) ? make<ClauseGuard>(guard) : nullptr;
}

bool ClauseGuard::is_native(const Source& source, const Form& term) const {
  require_stack();
  const auto all_native = [&](Forms parts) {
    return std::ranges::all_of(parts, [&](const Form* part) { return is_native(source, *part); });
  };
  switch (term.kind) {
    case Form::Kind::quote: return true;
    case Form::Kind::slot: return std::ranges::count(projected_, term.index, &Projected::slot) > 0;
    case Form::Kind::branch:
    case Form::Kind::either: return all_native(term.parts);
    case Form::Kind::call:
      return term.part(0).kind == Form::Kind::external &&
             native_named(source.name_of(term.part(0))) != nullptr &&
             all_native(term.parts_from(1));
    default: return false;
  }
}

Vec<Exits> ClauseGuard::compile(Emitter& emitter, Block& block) const {
  return emitter.known.tentatively([&] {
    for (const auto [slot, from] : projected_) {
      emitter.emit(block, {.opcode = Opcode::resolve, .a = slot, .b = from});
      emitter.known.add(slot);
    }
    TermCompiler terms(emitter, block, Mode::filter);
    Vec<Exits> exits{{}, terms.test(*test_), terms.undecided};
    exits[0] = block.take_exits();
    if (fails_if_true_) std::swap(exits[0], exits[1]);
    return exits;
  });
}

}  // namespace chrkanren
