#include "rules/compile/stage_code.hpp"

#include "compiler/terms.hpp"

namespace chrkanren {
namespace {

Rivals rivals_of(const Occurrence& occurrence, const Clause& head) {
  Rivals found = Rivals::none;
  for (const Clause& other : *occurrence.reading) {
    if (!other.is_head() || other.callee != head.callee || &other == &head) continue;
    found = std::max(found, &other == &occurrence.head() ? Rivals::active : Rivals::partners);
  }
  return found;
}

class StageCompiler {
 public:
  StageCompiler(const Source& source, const Known& known)
      : emitter_(source, {}, known), known_(emitter_.known) {}

  std::size_t compile(const Occurrence& occurrence, Stage& stage) {
    const Vec<Clause>& clauses = *occurrence.reading;
    const bool is_partner = &stage != &occurrence.first;
    emitter_.begin(Point{});
    const Form& arguments = *stage.head->form;
    Instruction& first =
        emit({.opcode = is_partner ? Opcode::next_partner : Opcode::get_arguments,
              .a = static_cast<std::uint32_t>(arguments.parts.size()),
              .b = static_cast<std::uint32_t>(rivals_of(occurrence, *stage.head))});
    const Instruction* refused = is_partner ? &first : &emitter_.emit({Opcode::reject});
    misfit_ = stage.structure_key != nullptr
                  ? &emitter_.emit({.opcode = Opcode::misfit, .next = refused})
                  : refused;
    stage.sieve = sieve_for(arguments);
    first.registers = head(arguments);
    stage.matches_anything = !has_tests_;
    for (const Guard& guard : stage.guards) {
      const Clause& clause = clauses[guard.clause];
      emitter_.begin(*clause.form);
      TermCompiler(emitter_, block_).create(guard.creates);
      land(clause.is_predicate() ? predicate(clause, guard.is_filter) : check(clause, guard),
           refused);
    }
    Instruction& last =
        emitter_.emit({stage.next.empty() ? Opcode::accept : Opcode::find_partners});
    last.stage = &stage;
    stage.code = block_.end_with(&last);
    return emitter_.finish();
  }

 private:
  struct Task {
    const Form* form;
    Register subject;
  };

  Stage::Sieve sieve_for(const Form& arguments) const {
    for (std::uint32_t i = 0; i < arguments.parts.size(); ++i) {
      const Form& each = arguments.part(i);
      if (is_known(each)) return {true, i, {each.datum, each.index}};
    }
    return {};
  }

  // Breadth first, since a mismatch is most likely near the top. Gives the arguments' registers.
  const Register* head(const Form& arguments) {
    Register* places = Collected<Register>().allocate(arguments.parts.size());
    std::ranges::transform(arguments.parts, places,
                           [this](auto* each) { return place_for(*each); });
    has_tests_ = !tasks_.empty();
    std::stable_partition(tasks_.begin(), tasks_.end(),
                          [this](Task each) { return is_known(*each.form); });
    for (std::size_t done = 0; done < tasks_.size();) get(tasks_[done++]);
    return places;
  }

  bool is_known(const Form& form) const {
    return form.kind == Form::Kind::quote ||
           (form.kind == Form::Kind::slot && known_.has(form.index));
  }

  // A variable's first occurrence goes straight to its own register.
  Register place_for(const Form& form) {
    if (form.kind == Form::Kind::slot && !known_.has(form.index)) {
      known_.add(form.index);
      return form.index;
    }
    return tasks_.emplace_back(Task{&form, emitter_.scratch()}).subject;
  }

  void get(Task task) {
    const Form& form = *task.form;
    const Register subject = task.subject;
    if (form.kind == Form::Kind::quote) {
      emit({.opcode = Opcode::get_constant, .a = subject}).constant = form.datum;
    } else if (form.kind == Form::Kind::slot) {
      emit({.opcode = Opcode::get_value, .a = subject, .b = form.index});
    } else if (form.kind == Form::Kind::pair) {
      Instruction& pair = emit({.opcode = Opcode::get_pair, .a = subject});
      set_leaf(pair, pair.car, pair.b, form.part(0));
      set_leaf(pair, pair.cdr, pair.c, form.part(1));
    } else {
      emit({.opcode = Opcode::get_compound, .a = subject}).constant = form.datum;
      for (std::uint32_t i = 0; i < form.parts.size(); ++i) {
        emit({.opcode = Opcode::get_child, .a = subject, .b = place_for(form.part(i)), .c = i});
      }
    }
  }

  void set_leaf(Instruction& pair, Leaf& leaf, Register& place, const Form& form) {
    if (form.kind == Form::Kind::quote) {
      leaf = Leaf::constant;
      pair.constant = form.datum;
    } else if (is_known(form)) {
      leaf = Leaf::value;
      place = form.index;
    } else {
      place = place_for(form);
    }
  }

  // A predicate is lowered as a `let` of each parameter, around the test. A filter that cannot
  // decide lets the match go on to the real guard.
  Exits predicate(const Clause& clause, bool is_filter) {
    TermCompiler terms(emitter_, block_, is_filter ? Mode::filter : Mode::match);
    Exits refusals = known_.tentatively([&] {
      Exits waits;
      Instruction* await = nullptr;
      const Form* form = &clause.form->part(0);
      for (; form->kind == Form::Kind::let; form = form->parts[2]) {
        const Slot parameter = form->part(0).index;
        const Form& argument = form->part(1);
        const Register place = terms.value(argument, Reading::operand, parameter);
        known_.add(parameter, place);
        if (argument.kind != Form::Kind::slot) await = nullptr;
        if (clause.kind != Clause::Kind::ground || argument.kind == Form::Kind::quote) continue;
        if (await != nullptr && await->b == await->c) {
          await->c = place;
          if (await->a == await->b) await->b = place;
        } else {
          await = &emit({.opcode = Opcode::await, .a = place, .b = place, .c = place});
          waits.push_back(&await->other);
        }
      }
      emitter_.begin(*form);
      for (const Instruction** exit : terms.test(*form)) waits.push_back(exit);
      return waits;
    });
    block_.join(terms.undecided);
    return refusals;
  }

  Exits check(const Clause& clause, const Guard& guard) {
    TermCompiler terms(emitter_, block_, Mode::match);
    const Register first = terms.value(clause.form->part(0));
    const Register second =
        clause.form->parts.size() > 1 ? terms.value(clause.form->part(1)) : first;
    const auto made = static_cast<std::uint32_t>(guard.creates.size());
    return {&emit({.opcode = Opcode::check,
                   .a = static_cast<std::uint32_t>(guard.clause),
                   .b = first,
                   .c = second,
                   .d = made})
                 .other};
  }

  Instruction& emit(Instruction instruction) {
    instruction.mode = Mode::match;
    instruction.other = misfit_;
    return emitter_.emit(block_, instruction);
  }

  Emitter emitter_;
  Known& known_;
  Block block_;
  Vec<Task> tasks_;
  const Instruction* misfit_ = nullptr;
  bool has_tests_ = false;
};

}  // namespace

std::size_t compile_stage(const Occurrence& occurrence, const Known& known, Stage& stage) {
  return StageCompiler(occurrence.rule->site.source, known).compile(occurrence, stage);
}

}  // namespace chrkanren
