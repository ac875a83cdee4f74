// From forms to instructions. Variables are made as late as possible, often never.
#include <algorithm>

#include "goal/code.hpp"
#include "goal/remember.hpp"
#include "goal/shortcuts.hpp"
#include "goal/switch.hpp"

namespace chrkanren {

using Opcode = Instruction::Opcode;

const Instruction proceed_instruction{Opcode::proceed};
const Instruction fail_instruction{Opcode::fail};

namespace {

void add_reads(const Template& term, Slots& externals) {
  if (term.kind == Template::Kind::deferred) return externals.push_back(term.index);
  if (!term.reads) return;
  for (const Template& part : term.parts()) add_reads(part, externals);
}

// Straight-line code that is being written. It ends in `proceed` until something is added.
class Block {
 public:
  Block() = default;
  Block(const Block&) = delete;
  Block& operator=(const Block&) = delete;

  // What follows goes in the field `link` of the instruction.
  void add(Instruction* instruction, const Instruction* Instruction::*link = &Instruction::next) {
    *end_ = instruction;
    end_ = &(instruction->*link);
    *end_ = &proceed_instruction;
  }
  const Instruction* end_with(const Instruction* last) {
    *end_ = last;
    return entry_;
  }

 private:
  const Instruction* entry_ = &proceed_instruction;
  const Instruction** end_ = &entry_;
};

// Every method compiles a goal in tail position.
class Compiler {
 public:
  Compiler(const Source& source, const Form& whole, Known known)
      : source_(source),
        whole_(remembering(source, whole)),
        inspected_(inspected_by_goal(source, whole)),
        known_(std::move(known)) {}

  const Instruction* compile_goal() { return goal(whole_); }

  const Instruction* compile_body() {
    Block block;
    for (const Slot slot : known_.among(inspected_)) {
      block.add(assign(slot, *Form::combine(Form::Kind::resolved, {Form::slot(slot)}), whole_));
    }
    Slots parameters = inspected_;
    std::erase_if(parameters, [this](Slot slot) { return slot >= source_.parameter_count; });
    create(block, parameters, live_in(whole_, known_));
    return block.end_with(goal(whole_));
  }

 private:
  const Instruction* goal(const Form& form) {
    return known_.tentatively([&] { return dispatch(form); });
  }

  const Instruction* dispatch(const Form& form) {
    const Builtin builtin = source_.builtin_of(form.kind == Form::Kind::call ? form.part(0) : form);
    if (is_primitive(form)) return sequence(std::array{&form});
    switch (form.kind) {
      case Form::Kind::all: return sequence(form.parts);
      case Form::Kind::fresh: return fresh(form, 0);
      case Form::Kind::conde: return choice(form, form.parts, 1);
      case Form::Kind::conda:
      case Form::Kind::condu: return attempts(form);
      case Form::Kind::within: return within(form);
      case Form::Kind::let: return let(form);
      case Form::Kind::branch: return branch(form);
      case Form::Kind::call:
        if (builtin == Builtin::conj) return sequence(form.parts_from(1));
        if (builtin == Builtin::disj) return choice(form, form.parts_from(1), 0);
        if (builtin == Builtin::disj_in_order) return in_order(form, form.parts_from(1));
        return call(form);
      default:
        if (builtin == Builtin::succeed) return &proceed_instruction;
        return builtin == Builtin::fail ? &fail_instruction : run(form);
    }
  }

  static Instruction* emit(Opcode opcode, const Form* form, Live live) {
    return make<Instruction>(Instruction{.opcode = opcode, .live = live, .form = form});
  }
  Instruction* emit(Opcode opcode, const Form& form) const {
    return emit(opcode, &form, live_in(form, known_));
  }
  Template term(const Form& form, Instruction& user) {
    const Template made = template_of(source_, form, known_);
    user.awaits_turn = user.awaits_turn || made.computes || made.reads;
    user.computes = user.computes || made.computes;
    add_reads(made, user.reads);
    return made;
  }

  // A call of a built-in goal that never suspends or branches by itself.
  const Operator* primitive_called(const Form& form) const {
    if (form.kind != Form::Kind::call) return nullptr;
    const Builtin builtin = source_.builtin_of(form.part(0));
    if (builtin < Builtin::unify || builtin > Builtin::symbolo) return nullptr;
    const Operator& callee = operator_of(builtin);
    return callee.accepts(form.parts.size() - 1) ? &callee : nullptr;
  }
  bool is_primitive(const Form& form) const { return primitive_called(form) != nullptr; }

  // Primitives share one binding stream with the goal that follows them; the order is the same.
  Level levels_of(Forms goals) const {
    const auto others = std::ranges::count_if(goals, [this](auto* g) { return !is_primitive(*g); });
    return static_cast<Level>(others) + (!goals.empty() && is_primitive(*goals.back()) ? 1 : 0);
  }

  void create(Block& block, const Slots& wanted, Live live) {
    Slots missing = wanted;
    std::erase_if(missing, [this](Slot slot) { return known_.has(slot); });
    if (missing.empty()) return;
    for (const Slot slot : missing) known_.add(slot);
    Instruction* create = emit(Opcode::create, nullptr, live);
    create->slots = missing;
    block.add(create);
  }

  const Instruction* sequence(Forms goals) {
    Block block;
    Liveness liveness(goals, known_);
    Level levels = levels_of(goals);
    for (std::size_t i = 0; i < goals.size(); ++i) {
      const Form& next = *goals[i];
      const bool is_last = i + 1 == goals.size();
      Instruction* step = nullptr;
      if (is_primitive(next)) {
        block.add(step = primitive(next, liveness.at(i, known_)));
        step->levels = is_last ? 0 : levels;
      } else if (is_last) {
        return block.end_with(goal(next));
      } else {
        // The rest runs once for each answer, so the variables it shares must exist by now.
        create(block, liveness.used_after(i, next.uses), liveness.at(i, known_));
        block.add(step = emit(Opcode::push, &next, liveness.at(i, known_)), &Instruction::other);
        step->next = goal(next);
        step->levels = --levels;
      }
    }
    return block.end_with(&proceed_instruction);
  }

  Instruction* primitive(const Form& form, Live live) {
    Instruction* step = emit(Opcode::unify, &form, live);
    const Operator& callee = *primitive_called(form);
    const Form* left = form.parts[1];
    const Form* right = form.parts.back();
    switch (callee.kind) {
      case Operator::Kind::type: step->opcode = Opcode::constrain; break;
      case Operator::Kind::absento: step->opcode = Opcode::absento; break;
      case Operator::Kind::disunify: step->opcode = Opcode::disunify; break;
      case Operator::Kind::unify_syntactically:
        step->opcode = Opcode::unify_syntactically;
        [[fallthrough]];
      default:
        if (worth_as_pattern(*left) > worth_as_pattern(*right)) std::swap(left, right);
    }
    step->type = callee.type;
    step->left = term(*left, *step);
    if (callee.arity == 2) step->right = term(*right, *step);
    step->shortcut = shortcut_for(*step);
    return step;
  }

  // One side of a unification is built; the other is a pattern, and is built only where needed.
  int worth_as_pattern(const Form& form) const {
    if (form.kind == Form::Kind::slot) return known_.has(form.index) ? 0 : 3;
    if (form.kind == Form::Kind::pair) return 2;
    return form.kind == Form::Kind::quote ? 1 : 0;
  }

  // `delay` is that of the forms directly around it.
  const Instruction* fresh(const Form& form, Delay delay) {
    // Scheme code must see a variable where the program has one. A query's variables are made in
    // order, because their ages decide how a disequality is shown.
    Slots eager = form.part(0).uses;
    if (source_.role != Source::Role::query) {
      std::erase_if(eager, [this](Slot s) { return !std::ranges::binary_search(inspected_, s); });
    }
    const Form& body = alone(form.part(1));
    if (eager.empty() && body.kind == Form::Kind::fresh) return fresh(body, delay + 1);
    if (eager.empty() && body.kind == Form::Kind::conde) return choice(body, body.parts, delay + 2);
    Block block;
    block.add(suspension(form, delay + 1));
    create(block, eager, live_in(form, known_));
    return block.end_with(goal(body));
  }

  static const Form& alone(const Form& form) {
    return form.kind == Form::Kind::all && form.parts.size() == 1 ? alone(form.part(0)) : form;
  }

  Instruction* suspension(const Form& form, Delay delay) const {
    Instruction* suspend = emit(Opcode::suspend, form);
    suspend->delay = delay;
    return suspend;
  }

  const Instruction* choice(const Form& form, Forms clauses, Delay delay) {
    Instruction* choose = emit(Opcode::choose, form);
    choose->delay = delay;
    Liveness liveness(clauses, known_);
    const Instruction** end = &choose->other;
    for (std::size_t i = 0; i < clauses.size(); ++i) {
      Instruction* clause = emit(Opcode::clause, clauses[i], liveness.at(i, known_));
      clause->next = goal(*clauses[i]);
      if (clause->next->opcode == Opcode::suspend) {
        clause->delay = clause->next->delay;
        clause->next = clause->next->next;
      }
      clause->probes = probes_for(clause->next, known_, inspected_);
      *std::exchange(end, &clause->other) = clause;
    }
    return with_switches(*choose);
  }

  const Instruction* in_order(const Form& form, Forms goals) {
    if (goals.empty()) return &fail_instruction;
    Block block;
    Liveness liveness(goals, known_);
    for (std::size_t i = 0; i + 1 < goals.size(); ++i) {
      Instruction* either = emit(Opcode::either, &form, liveness.at(i, known_));
      either->next = goal(*goals[i]);
      block.add(either, &Instruction::other);
    }
    return block.end_with(goal(*goals.back()));
  }

  const Instruction* attempts(const Form& form) {
    Block block;
    block.add(suspension(form, 1));
    Liveness liveness(form.parts, known_);
    for (std::size_t i = 0; i < form.parts.size(); ++i) {
      const Form& test = form.part(i).part(0);
      const Forms rest = form.part(i).parts_from(1);
      create(block, Liveness(form.part(i).parts, known_).used_after(0, test.uses),
             liveness.at(i, known_));
      Instruction* attempt = emit(Opcode::attempt, &form, liveness.at(i, known_));
      attempt->once = form.kind == Form::Kind::condu;
      attempt->levels = std::max<Level>(1, levels_of(rest));
      attempt->next = goal(test);
      attempt->resume = known_.tentatively([&] { return sequence(rest); });
      block.add(attempt, &Instruction::other);
    }
    return block.end_with(&fail_instruction);
  }

  const Instruction* within(const Form& form) {
    Instruction* within = emit(Opcode::within, form);
    within->enclosure = form.part(0).datum == Term::symbol("depth-first") ? Enclosure::depth_first
                                                                          : Enclosure::exhaustive;
    within->next = goal(form.part(1));
    return within;
  }

  Instruction* assign(Slot slot, const Form& value, const Form& whole) {
    Instruction* assign = emit(Opcode::assign, whole);
    assign->left = term(value, *assign);
    assign->slots = {slot};
    assign->shortcut = shortcut_for(*assign);
    known_.add(slot);
    return assign;
  }

  const Instruction* let(const Form& form) {
    Instruction* first = assign(form.part(0).index, form.part(1), form);
    first->next = goal(form.part(2));
    return first;
  }

  const Instruction* branch(const Form& form) {
    Instruction* branch = emit(Opcode::branch, form);
    branch->left = term(form.part(0), *branch);
    branch->shortcut = shortcut_for(*branch);
    branch->next = goal(form.part(1));
    branch->other = goal(form.part(2));
    return branch;
  }

  const Instruction* call(const Form& form) {
    Instruction* call = emit(Opcode::call, form);
    call->is_in_rule = source_.role == Source::Role::rule;
    call->left = template_of_operator(source_, form.part(0), known_);
    call->awaits_turn = call->computes = call->left.kind != Template::Kind::external;
    for (const Form* argument : form.parts_from(1)) {
      call->arguments.push_back(term(*argument, *call));
      if (call->arguments.back().kind == Template::Kind::slot) {
        call->slots.push_back(argument->index);
      }
    }
    call->arity = call->arguments.size();
    if (call->slots.size() < call->arity) call->slots = {};
    return call;
  }

  const Instruction* run(const Form& form) {
    Instruction* run = emit(Opcode::run, form);
    run->left = term(form, *run);
    run->awaits_turn = run->computes = true;
    return run;
  }

  const Source& source_;
  const Form& whole_;
  Slots inspected_;
  Known known_;
};

}  // namespace

const Instruction* compile_goal(const Source& source, const Form& goal, Known known) {
  return Compiler(source, goal, std::move(known)).compile_goal();
}

const Instruction* compile_body(const Source& source, const Form& goal, Known known) {
  return Compiler(source, goal, std::move(known)).compile_body();
}

}  // namespace chrkanren
