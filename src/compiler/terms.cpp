#include "compiler/terms.hpp"

#include "code/application.hpp"
#include "limits/stack.hpp"
#include "term/host.hpp"

namespace chrkanren {
namespace {

NativeSet bit_of_native(const Source& source, Slot name) {
  const auto is_native = [](const External& each) { return native_named(each.name) != nullptr; };
  const auto rank = std::ranges::count_if(std::span(source.externals).first(name), is_native);
  return rank < std::numeric_limits<NativeSet>::digits ? NativeSet{1} << rank : 0;
}

bool fits_in_an_operand(Term constant) {
  return constant.is_fixnum() && std::in_range<std::int32_t>(constant.to_fixnum());
}

bool is_false(const Form& form) { return form.kind == Form::Kind::quote && !form.datum.is_true(); }

}  // namespace

Vec<const Form*> items_and_tail(const Form& pairs) {
  Vec<const Form*> parts{&pairs};
  while (parts.back()->kind == Form::Kind::pair) {
    const Form& rest = *parts.back();
    parts.pop_back();
    parts.insert(parts.end(), rest.parts.begin(), rest.parts.end());
  }
  return parts;
}

Instruction& TermCompiler::emit(Instruction instruction) {
  instruction.mode = mode_;
  if (is_verbatim &&
      (instruction.opcode == Opcode::put_pair || instruction.opcode == Opcode::put_compound)) {
    instruction.d = 1;
  }
  return emitter_.emit(block_, instruction);
}

void TermCompiler::create(const Slots& slots) {
  for (const Slot slot : slots) {
    if (emitter_.known.has(slot)) continue;
    emitter_.known.add(slot);
    emit({.opcode = Opcode::put_variable, .a = slot});
  }
}

Register TermCompiler::value(const Form& form, Reading reading, std::optional<Register> wanted) {
  if (form.kind == Form::Kind::slot) {
    create(form.uses);
    return emitter_.known.home(form.index);
  }
  const Register result = wanted ? *wanted : emitter_.scratch();
  compute(form, reading, result);
  return result;
}

Operand TermCompiler::operand(const Form& form, Reading reading) {
  return form.kind == Form::Kind::quote ? Operand{form.datum} : Operand{{}, value(form, reading)};
}

void TermCompiler::evaluate(const Form& form, Reading reading, Register result) {
  const Register place = value(form, reading, result);
  if (place != result) emit({.opcode = Opcode::move, .a = result, .b = place});
}

void TermCompiler::compute(const Form& form, Reading reading, Register result) {
  require_stack();
  switch (form.kind) {
    case Form::Kind::quote:
      emit({.opcode = Opcode::put_constant, .a = result}).constant = form.datum;
      break;
    case Form::Kind::external:
      emit({.opcode = Opcode::put_external,
            .a = result,
            .b = form.index,
            .d = static_cast<std::uint32_t>(reading)});
      break;
    case Form::Kind::pair: return list(form, result);
    case Form::Kind::compound: return compound(form, result);
    case Form::Kind::call:
      application(form).a = result;
      // Data enters through the query's own forms, which run few times. Elsewhere a scan could
      // repeat.
      if (reading == Reading::term && emitter_.source.role == Source::Role::query) {
        emit({.opcode = Opcode::note_ground, .a = result, .b = result});
      }
      break;
    case Form::Kind::branch:
    case Form::Kind::either: return conditional(form, reading, result);
    case Form::Kind::resolved:
      emit({.opcode = Opcode::resolve, .a = result, .b = value(form.part(0))});
      break;
    case Form::Kind::memory:
      emit({.opcode = Opcode::make_memory, .a = result, .b = form.index});
      break;
    case Form::Kind::remembered: return remembered(form, reading, result);
    default: raise_error("~aexpected a term", emitter_.source.place_of(form));
  }
}

void TermCompiler::list(const Form& pairs, Register result) {
  const Vec<const Form*> forms = items_and_tail(pairs);
  Vec<Operand> parts;
  for (const Form* form : forms) parts.push_back(operand(*form));
  const auto leaf_of = [&](std::size_t i) {
    if (parts[i].constant) return Leaf::constant;
    return forms[i]->kind == Form::Kind::pair ? Leaf::part : Leaf::value;
  };
  Operand rest = parts.back();
  Leaf cdr = leaf_of(parts.size() - 1);
  for (std::size_t i = parts.size() - 1; i-- > 0; rest = {{}, result}, cdr = Leaf::part) {
    CHRKANREN_ASSERT(!parts[i].constant || !rest.constant);
    emit({Opcode::put_pair, {}, leaf_of(i), cdr, result, parts[i].place, rest.place}).constant =
        rest.constant ? rest.constant : parts[i].constant;
  }
}

void TermCompiler::compound(const Form& form, Register result) {
  auto* made = make<Compound>(form.datum, Vec<Operand>());
  for (const Form* part : form.parts) made->children.push_back(operand(*part));
  emit({.opcode = Opcode::put_compound, .a = result}).compound = made;
}

// An operand is only looked into, so it is not scanned as a term would be.
Instruction& TermCompiler::application(const Form& call) {
  const Form& procedure = call.part(0);
  const bool was_verbatim = std::exchange(is_verbatim, false);
  auto* made = make<Application>(&call, native_named(emitter_.source.name_of(procedure)));
  if (procedure.kind == Form::Kind::external) {
    made->name = procedure.index;
  } else {
    made->procedure = value(procedure, Reading::operand);
  }
  for (const Form* part : call.parts_from(1)) {
    made->operands.push_back(operand(*part, Reading::operand));
  }
  is_verbatim = was_verbatim;

  Instruction& apply = emit({.opcode = Opcode::apply});
  apply.application = made;
  if (made->native != nullptr && made->name) apply.d = bit_of_native(emitter_.source, *made->name);
  if (mode_ == Mode::filter) undecided.push_back(&made->undecided);
  const Vec<Operand>& operands = made->operands;
  if (!operands.empty() && !operands[0].constant) {
    apply.car = Leaf::value;
    apply.b = operands[0].place;
  }
  if (operands.size() == 2 && !operands[1].constant) {
    apply.cdr = Leaf::value;
    apply.c = operands[1].place;
  } else if (operands.size() == 2 && fits_in_an_operand(operands[1].constant)) {
    apply.cdr = Leaf::constant;
    apply.c = static_cast<std::uint32_t>(operands[1].constant.to_fixnum());
  }
  return apply;
}

void TermCompiler::conditional(const Form& form, Reading reading, Register result) {
  Exits otherwise;
  if (form.kind == Form::Kind::branch) {
    otherwise = test(form.part(0));
    evaluate(form.part(1), reading, result);
  } else {
    evaluate(form.part(0), reading, result);
    otherwise = {&emit({.opcode = Opcode::branch, .a = result}).other};
  }
  const Exits done = block_.take_exits();
  block_.join(otherwise);
  evaluate(*form.parts.back(), reading, result);
  block_.join(done);
}

void TermCompiler::remembered(const Form& form, Reading reading, Register result) {
  const Register memory = value(form.part(0));
  const auto position = static_cast<std::uint32_t>(form.part(1).datum.to_fixnum());
  Instruction& recall = emit({.opcode = Opcode::recall, .a = result, .b = memory, .c = position});
  evaluate(form.part(2), reading, result);
  emit({.opcode = Opcode::remember, .a = result, .b = memory, .c = position});
  block_.join({&recall.other});
}

Exits TermCompiler::test(const Form& form) {
  require_stack();
  if (form.kind == Form::Kind::call) return {&application(form).other};
  if (form.kind == Form::Kind::branch && is_false(form.part(2))) {
    Exits otherwise = test(form.part(0));
    for (const Instruction** exit : test(form.part(1))) otherwise.push_back(exit);
    return otherwise;
  }
  if (form.kind != Form::Kind::either) {
    return {&emit({.opcode = Opcode::branch, .a = value(form, Reading::operand)}).other};
  }
  const Exits first_is_false = test(form.part(0));
  const Exits done = block_.take_exits();
  block_.join(first_is_false);
  Exits otherwise = test(form.part(1));
  block_.join(done);
  return otherwise;
}

}  // namespace chrkanren
