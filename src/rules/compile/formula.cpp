#include "rules/compile/formula.hpp"

namespace chrkanren {

class Formula::Compiler {
 public:
  Compiler(const Source& source, Temporaries temporaries)
      : source_(source), temporaries_(temporaries) {}

  // A predicate is lowered as a `let` of each parameter, around the test.
  const Formula* predicate(const Form* form, bool waits) {
    for (; form->kind == Form::Kind::let; form = form->parts[2]) {
      const Operand argument = value(form->part(1));
      parameters_.push_back({form->part(0).index, argument});
      if (waits && !argument.constant) await(argument.slot);
    }
    require(*form);
    return is_possible_ ? make<Formula>(std::move(made_)) : nullptr;
  }

 private:
  using Kind = Operation::Kind;
  struct Parameter {
    Slot slot;
    Operand argument;
  };

  void await(Slot slot) {
    const auto input = std::ranges::find(made_.inputs_, slot, &Input::slot);
    if (input != made_.inputs_.end()) {
      input->is_awaited = true;
    } else {
      emit({.kind = Kind::await, .result = slot, .second = {{}, slot}});
    }
  }

  void require(const Form& form) {
    if (form.kind == Form::Kind::branch && form.part(2).kind == Form::Kind::quote &&
        !form.part(2).datum.is_true()) {
      require(form.part(0));
      return require(form.part(1));
    }
    const Operand test = value(form);
    if (form.kind != Form::Kind::call) move(temporaries_.take(), test);
    if (is_possible_) made_.operations_.back().is_required = true;
  }

  Operand value(const Form& form) {
    switch (form.kind) {
      case Form::Kind::quote: return Operand::of(form);
      case Form::Kind::slot: return variable(form.index);
      case Form::Kind::external: return external(form);
      case Form::Kind::call: return application(form);
      case Form::Kind::branch:
      case Form::Kind::either: return choice(form);
      default: return give_up();
    }
  }

  Operand variable(Slot slot) {
    const auto parameter = std::ranges::find(parameters_, slot, &Parameter::slot);
    if (parameter != parameters_.end()) return parameter->argument;
    if (std::ranges::find(made_.inputs_, slot, &Input::slot) == made_.inputs_.end()) {
      made_.inputs_.push_back({slot, false});
    }
    return {{}, slot};
  }

  Operand external(const Form& form) {
    Known nothing(0);
    return emit({.kind = Kind::external,
                 .result = temporaries_.take(),
                 .external = compile_term(source_, form, nothing)});
  }

  Operand application(const Form& form) {
    const Native* native = native_named(source_.name_of(form.part(0)));
    const std::size_t count = form.parts.size() - 1;
    if (native == nullptr || form.part(0).kind != Form::Kind::external) return give_up();
    const bool fits =
        count == 1 ? native->unary != nullptr
                   : native->binary != nullptr && (count == 2 || (count > 2 && native->associates));
    if (!fits) return give_up();
    made_.assumptions_.push_back({form.part(0).index, native});

    Operand first = value(form.part(1));
    if (first.constant) first = move(temporaries_.take(), first);
    if (count == 1) {
      return emit({.kind = Kind::unary,
                   .fixnum_case = fixnum_case_of(native->unary),
                   .result = temporaries_.take(),
                   .first = first.slot,
                   .second = first,
                   .unary = native->unary});
    }
    for (const Form* argument : form.parts_from(2)) {
      first = emit({.kind = Kind::binary,
                    .fixnum_case = fixnum_case_of(native->binary),
                    .result = temporaries_.take(),
                    .first = first.slot,
                    .second = value(*argument),
                    .binary = native->binary});
    }
    return first;
  }

  Operand choice(const Form& form) {
    const Slot result = temporaries_.take();
    const Operand test = move(result, value(form.part(0)));
    const bool has_alternative = form.kind == Form::Kind::branch;
    std::size_t skip = jump(has_alternative ? Kind::jump_unless : Kind::jump_if, test);
    move(result, value(form.part(1)));
    if (has_alternative) {
      land(std::exchange(skip, jump(Kind::jump_if, {Term::boolean(true)})));
      move(result, value(form.part(2)));
    }
    land(skip);
    return {{}, result};
  }

  std::size_t jump(Kind kind, Operand test) {
    emit({.kind = kind, .second = test});
    return made_.operations_.size() - 1;
  }
  void land(std::size_t jump) {
    made_.operations_[jump].result = static_cast<Slot>(made_.operations_.size());
  }
  Operand move(Slot to, Operand from) {
    return emit({.kind = Kind::move, .result = to, .second = from});
  }
  Operand emit(const Operation& operation) {
    made_.operations_.push_back(operation);
    return {{}, operation.result};
  }
  Operand give_up() {
    is_possible_ = false;
    return {Term::nil()};
  }

  const Source& source_;
  Temporaries temporaries_;
  Vec<Parameter> parameters_;
  Formula made_;
  bool is_possible_ = true;
};

const Formula* Formula::compile(const Source& source, const Form& predicate, bool waits,
                                Temporaries temporaries) {
  return Compiler(source, temporaries).predicate(&predicate, waits);
}

bool Formula::is_valid(Evaluator& evaluator) const {
  return std::ranges::all_of(assumptions_, [&](const Assumption& assumed) {
    return evaluator.external(assumed.name).value == assumed.native->procedure;
  });
}

Formula::Verdict Formula::evaluate_from(Evaluator& evaluator, const Operation* operation) const {
  using Kind = Operation::Kind;
  const Operation* end = operations_.data() + operations_.size();
  while (operation != end) {
    const Operation& each = *operation++;
    const Term* registers = evaluator.registers.data();
    Term result = each.second.value(registers);
    switch (each.kind) {
      case Kind::binary: result = each.binary(registers[each.first], result); break;
      case Kind::unary: result = each.unary(registers[each.first]); break;
      case Kind::external: result = evaluator.build(*each.external); break;
      case Kind::move: break;
      case Kind::await:
        if (result.is_variable()) return Verdict::fails;
        break;
      default:
        if (result.is_true() == (each.kind == Kind::jump_if)) {
          operation = operations_.data() + each.result;
        }
        continue;
    }
    if (!result) return Verdict::undecided;
    result = evaluator.consult_outermost(result);
    if (each.is_required && !result.is_true()) return Verdict::fails;
    evaluator.registers[each.result] = result;
  }
  return Verdict::holds;
}

}  // namespace chrkanren
