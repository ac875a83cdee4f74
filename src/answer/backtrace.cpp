#include "answer/backtrace.hpp"

#include <algorithm>

#include "answer/tail_calls.hpp"
#include "limits/stack.hpp"

namespace chrkanren {
namespace {

Term no() { return Term::boolean(false); }

// The start of a resolved term, which may be huge or circular.
class Glimpse {
 public:
  Glimpse(const Substitution& substitution, Term whole)
      : substitution_(substitution), term_(copy(whole)) {}

  Term term() const { return term_; }
  bool follows_a_binding() const { return follows_a_binding_; }

 private:
  Term copy(Term part) {
    const Term walked = substitution_.walk(part).term;
    follows_a_binding_ = follows_a_binding_ || walked != part;
    if (!walked.is_compound()) return walked;
    if (walked.arity() > room_) {
      return walked.is_pair() ? list(Term::symbol("...")) : Term::symbol("...");
    }
    room_ -= walked.arity();
    Vec<Term> children;
    for (std::size_t i = 0; i < walked.arity(); ++i) children.push_back(copy(walked.child(i)));
    return walked.with_children(children);
  }

  const Substitution& substitution_;
  std::size_t room_ = 60;
  bool follows_a_binding_ = false;
  Term term_;
};

bool contains(const Form& whole, const Form* wanted) {
  require_stack();
  return &whole == wanted || std::ranges::any_of(whole.parts, [&](const Form* part) {
    return contains(*part, wanted);
  });
}

// The innermost call around the first mention of the Scheme variable `name`.
const Form* call_with(const Source& source, const Form& form, Term name, const Form* around) {
  require_stack();
  if (form.kind == Form::Kind::external) return source.name_of(form) == name ? around : nullptr;
  if (form.kind == Form::Kind::call) around = &form;
  for (const Form* part : form.parts) {
    if (const Form* found = call_with(source, *part, name, around)) return found;
  }
  return nullptr;
}

// The goal whose answers `continuation` is waiting for, unless several could be.
const Form* awaited_goal(Continuation::Code continuation) {
  const Instruction* resumed = continuation.instruction;
  const Form* found = nullptr;
  for (const Instruction* each : continuation.link->whole->instructions) {
    const Form* goal = nullptr;
    if (each->opcode == Opcode::attempt) {
      goal = each->third == resumed ? each->point->test : nullptr;
    } else if (each->opcode == Opcode::push) {
      goal = each->other == resumed ? each->point->form : nullptr;
    } else if (each->opcode >= Opcode::get_constant && each->opcode <= Opcode::constrain) {
      goal = each->next == resumed ? each->point->form : nullptr;
    }
    if (goal != nullptr && found != nullptr && goal != found) return nullptr;
    if (goal != nullptr) found = goal;
  }
  return found;
}

bool is_in_a_guard(Waypoint point) {
  const Source& source = point.link->site->source;
  return source.role == Source::Role::rule && contains(source.body->part(0), point.goal);
}

bool has_source(const Link* link) { return link != nullptr && link->site != nullptr; }

// (header . location)
Term definition_of(const Operator* callee) {
  if (callee == nullptr || callee->kind != Operator::Kind::relation) return no();
  const Source source(callee->site, false);
  Vec<Term> header{callee->name};
  for (Slot slot = 0; slot < callee->arity; ++slot) {
    header.push_back(source.name_of(*Form::slot(slot)));
  }
  return cons(list_of(header), source.location_of(*source.body));
}

class Backtrace {
 public:
  explicit Backtrace(const Search& innermost)
      : query_(innermost.branch().query), branch_(&innermost.branch()) {}

  // Between two steps, the state and the continuations may have been recycled.
  void add(const Search& search, Term unbound) {
    branch_ = &search.branch();
    if (!search.is_in_a_step() && search.has_just_answered()) return;
    add_running(unbound);
    if (!search.is_in_a_step()) return;
    for (const Continuation* each = branch_->continuations.top; each->next != nullptr;
         each = each->next) {
      add_waiting(*each);
    }
  }

  Term finish() {
    if (inner_.link != query_.origin || left_out_ > 0) {
      add_way({query_.origin, &query_.origin->site->goals()}, {});
    }
    return list_of(frames_);
  }

 private:
  static constexpr std::size_t most_repeats = 2;
  static constexpr std::size_t most_frames = 40;

  void add_running(Term unbound) {
    const Evaluator& evaluator = branch_->evaluator;
    if (!has_source(evaluator.link)) return;
    const Source& source = evaluator.link->site->source;
    inner_ = {evaluator.link, evaluator.suspect.form};
    Vec<Term> values(source.slot_count());
    const Live live = inner_.goal != nullptr ? evaluator.suspect.point->live : Live();
    for (std::size_t i = 0; i < live.slots.size(); ++i) {
      values[live.slots[i]] = evaluator.registers[live.registers[i]];
    }
    unwoken_ = nullptr;
    if (inner_.goal == nullptr) {
      add_frame({inner_.link, call_with(source, *source.body, unbound, nullptr)}, {});
    } else if (is_in_a_guard(inner_)) {
      add_frame(inner_, values, branch_->propagator.active_term());
      note_active(branch_->propagator.active());
    } else {
      add_frame(inner_, values);
    }
    is_at_suspect_ = true;
  }

  // `active` is the inner rule's constraint, or null if that has not been stored.
  void note_active(const Constraint* active) {
    const bool was_posted = active == nullptr || active->is_fixed();
    unwoken_ = was_posted ? inner_.link : nullptr;
  }

  void add_waiting(const Continuation& continuation) {
    if (continuation.kind == Continuation::Kind::propagation) {
      add_waiting(continuation.active);
    } else if (continuation.kind == Continuation::Kind::code) {
      add_waiting(continuation.code, trailing<const Term>(&continuation));
    }
  }

  void add_waiting(Continuation::Active active) {
    const Rule* rule = active.constraint->plan().occurrences[active.occurrence].occurrence->rule;
    Link* link = query_.linker.find(Term::object(rule));
    const Waypoint body{link, &link->site->goals()};
    if (inner_.link == link && inner_.goal != body.goal && !is_in_a_guard(inner_)) {
      inner_ = body;
    } else if (is_worth_showing(link, rule)) {
      add_way(body, {});
    }
    note_active(active.constraint);
  }

  void add_waiting(Continuation::Code code, const Term* saved) {
    const Opcode opcode = code.instruction->opcode;
    if (!has_source(code.link) || opcode == Opcode::proceed || opcode == Opcode::all_of ||
        opcode == Opcode::perform || !is_worth_showing(code.link, code.instruction)) {
      return;
    }
    const Waypoint waiting{code.link, awaited_goal(code)};
    if (is_part_of_inner(waiting)) {
      inner_ = waiting;
      return;
    }
    Vec<Term> registers(code.link->register_count);
    for (const Slot slot : code.instruction->point->live.slots) registers[slot] = *saved++;
    add_way(waiting, registers);
  }

  // One call of a relation has a continuation for each sequence around the goal in hand.
  bool is_part_of_inner(Waypoint waiting) {
    const bool is_first = std::exchange(is_at_suspect_, false);
    if (waiting.link != inner_.link) return false;
    if (waiting.goal == nullptr || inner_.goal == nullptr) return is_first;
    return (is_first || waiting.goal != inner_.goal) && contains(*waiting.goal, inner_.goal);
  }

  // A recursion is shown only where it begins and ends.
  template <class Point>
  bool is_worth_showing(Link* link, const Point* point) {
    if (++visits_[Term::object(point)] <= most_repeats && frames_.size() < most_frames) return true;
    ++left_out_;
    inner_ = {link, &link->site->goals()};
    return false;
  }

  void add_way(Waypoint start, Terms registers) {
    const Vec<Waypoint> way = inner_.link != nullptr
                                  ? TailCalls(query_, unwoken_).between(start, inner_.link)
                                  : Vec<Waypoint>{{start.link, nullptr}};
    for (std::size_t i = way.size(); i-- > 0;) add_frame(way[i], i == 0 ? registers : Terms());
    inner_ = start;
    unwoken_ = nullptr;
  }

  void add_frame(Waypoint point, Terms registers, Term active = {}) {
    if (left_out_ > 0) frames_.push_back(Term::fixnum(std::exchange(left_out_, 0)));
    is_at_suspect_ = false;
    const Source& source = point.link->site->source;
    const Term detail = point.goal == nullptr
                            ? Term::nil()
                            : list(source.describe(*point.goal), source.location_of(*point.goal),
                                   bindings_of(source, *point.goal, registers),
                                   definition_of(TailCalls::callee_of(*point.link, *point.goal)),
                                   active ? Glimpse(branch_->substitution(), active).term() : no());
    constexpr std::array roles{"query", "goal", "relation", "rule"};
    const Term role = Term::symbol(roles.at(static_cast<std::size_t>(source.role)));
    frames_.push_back(list_of(
        std::array{role, name_of(*point.link->site), source.location_of(*source.body)}, detail));
  }

  Term name_of(const Site& site) const {
    for (const Rule* rule : query_.program.rules()) {
      if (&rule->site == &site) return rule->description;
    }
    return site.source.name;
  }

  // Only the registers that `form` uses are sure to be current.
  Term bindings_of(const Source& source, const Form& form, Terms registers) const {
    Vec<Term> bindings;
    for (const Slot slot : form.uses) {
      if (slot >= std::min<std::size_t>(registers.size(), source.memory_slot())) continue;
      const Term name = source.name_of(*Form::slot(slot));
      if (!registers[slot] || name.is_vector()) continue;
      const Glimpse value(branch_->substitution(), registers[slot]);
      bindings.push_back(list(name, value.term(), Term::boolean(value.follows_a_binding())));
    }
    return list_of(bindings);
  }

  const Query& query_;
  Branch* branch_;
  Vec<Term> frames_;
  Waypoint inner_{};  // what the next frame leads to
  const Link* unwoken_ = nullptr;
  bool is_at_suspect_ = false;
  Fixnum left_out_ = 0;
  Table<Term, std::size_t> visits_;
};

}  // namespace

Term backtrace_of(const Search& innermost, Term unbound) {
  Backtrace backtrace(innermost);
  for (const Search* search = &innermost; search != nullptr; search = search->outer()) {
    backtrace.add(*search, std::exchange(unbound, no()));
  }
  return backtrace.finish();
}

}  // namespace chrkanren
