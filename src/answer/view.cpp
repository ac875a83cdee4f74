#include "answer/view.hpp"

#include "answer/reifier.hpp"
#include "limits/stack.hpp"
#include "machine/primitive.hpp"
#include "search/depth_first.hpp"
#include "term/host.hpp"

namespace chrkanren {
namespace {

template <class... Parts>
Term form(const char* name, Parts... parts) {
  return list(Term::symbol(name), parts...);
}

Term joined(const char* connective, const Vec<Term>& goals) {
  return goals.size() == 1 ? goals[0] : cons(Term::symbol(connective), list_of(goals));
}

Term view_primitive(const Instruction& instruction, const Term* saved) {
  const Operator& primitive = owner_of(instruction);
  return cons(primitive.name,
              list_of({saved, std::min(primitive.arity, instruction.live().size())}));
}

// The goals from `instruction` to the end of its block.
Term view_code(const Instruction* instruction, const Link* link, const Term* saved) {
  if (instruction->opcode == Opcode::proceed) return Term::symbol("succeed");
  if (instruction->opcode == Opcode::fail) return Term::symbol("fail");
  if (instruction->opcode == Opcode::all_of) return joined("conj", items_of(*saved));
  if (instruction->opcode == Opcode::one_of || instruction->opcode == Opcode::one_of_in_order) {
    return joined("disj", items_of(*saved));
  }
  if (instruction->opcode == Opcode::perform) return view_primitive(*instruction, saved);
  if (instruction->point == run_instruction.point) return *saved;

  const Point& point = *instruction->point;
  const Source& source = link->site->source;
  Vec<Term> values(source.slot_count());
  for (const Slot slot : point.live.slots) values[slot] = *saved++;
  Vec<Term> goals{source.describe(*point.form, values)};
  for (const Form* later : point.later) goals.push_back(source.describe(*later, values));
  return joined(point.is_clause ? "disj" : "conj", goals);
}

bool propagates(const Continuation& continuation) {
  return continuation.kind >= Continuation::Kind::errand;
}

Term view_goal(const Continuation& continuation) {
  if (continuation.kind != Continuation::Kind::code) return Term::symbol("answer");
  return view_code(continuation.code.instruction, continuation.code.link,
                   trailing<const Term>(&continuation));
}

class Viewer {
 public:
  explicit Viewer(Term values) : values_(values) {}

  // The view of a stream, and those of its continuations that the forks above it share.
  struct Viewed {
    Term stream;
    const Continuation* outside;
  };

  Viewed view(Stream& stream, Level shared, int depth) const {
    require_stack();
    Meter::note_turn();
    constexpr int deepest = 5000;
    if (depth > deepest) raise_error("the stream is too deep to view");
    switch (stream.kind) {
      case Stream::Kind::empty: return {form("empty"), nullptr};
      case Stream::Kind::pause:
        return in_binds(view_pause(static_cast<const Pause&>(stream).snapshot, shared), shared);
      case Stream::Kind::depth_first: return view_choices(static_cast<DepthFirst&>(stream), shared);
      default: return in_binds(view_fork(static_cast<const Fork&>(stream), depth), shared);
    }
  }

 private:
  static Viewed in_binds(Viewed viewed, Level shared) {
    for (; viewed.outside != nullptr && viewed.outside->level > shared;
         viewed.outside = viewed.outside->next) {
      const Continuation& around = *viewed.outside;
      // Branches share a bind, so its goal is shown without the bindings of any one of them.
      viewed.stream = propagates(around)
                          ? form("propagating", viewed.stream)
                          : form("bind", viewed.stream, by_position(view_goal(around)));
    }
    return viewed;
  }

  // Each branch is shown with the binds that it shares with the later ones.
  Viewed view_choices(DepthFirst& search, Level shared) const {
    const Vec<const Pause*> branches = search.open_branches();
    Viewed all{form("empty"), nullptr};
    for (std::size_t i = branches.size(); i-- > 0;) {
      const Viewed one = in_binds(view_pause(branches[i]->snapshot, shared), shared);
      all = {i + 1 < branches.size() ? form("mplus", one.stream, all.stream) : one.stream,
             one.outside};
    }
    return all;
  }

  Viewed view_fork(const Fork& fork, int depth) const {
    const bool swaps = fork.kind == Stream::Kind::fork;
    const Level inside = fork.is_attempt() ? fork.level - 1 : fork.level;
    const Viewed first = view(swaps ? *fork.next : *fork.last, inside, depth + 1);
    const Viewed second = view(swaps ? *fork.last : *fork.next, inside, depth + 1);
    return {form("mplus", first.stream, second.stream),
            second.outside != nullptr ? second.outside : first.outside};
  }

  Viewed view_pause(const Snapshot& pause, Level shared) const {
    const Substitution substitution(pause.bindings);
    const Term state =
        cons(view_term(substitution, values_), view_store(substitution, Store(pause.store)));
    const Continuation* next = pause.continuation;
    const bool is_idle = pause.instruction->opcode == Opcode::proceed && next->level > shared;
    // Only the budget of firings pauses a rule at the start of its body.
    const bool in_rule = pause.link != nullptr && pause.link->site != nullptr &&
                         pause.link->site->source.role == Source::Role::rule &&
                         pause.instruction == pause.link->code;
    if (in_rule || (is_idle && propagates(*next))) return {form("paused-propagating", state), next};
    const Term goal =
        is_idle ? view_goal(*next) : view_code(pause.instruction, pause.link, pause.registers());
    return {form("pause", state, view_term(substitution, goal)), is_idle ? next->next : next};
  }

  static Term by_position(Term term) {
    const Stamp after_all = stamp_of(Extent::current()->owner(), ~Position{0});
    return view_term(Substitution(Bindings(after_all)), term);
  }

  Term values_;
};

}  // namespace

Term view_term(const Substitution& substitution, Term term) {
  Substitution naming = substitution.scratch();
  naming.scan(term, [&](Walked found) {
    naming.bind(found.term.variable(), variable_name(found.term.variable().position()));
    return true;
  });
  return naming.copy(term);
}

Term view_store(const Substitution& substitution, const Store& store) {
  Vec<Term> constraints;
  for (const Constraint* constraint : store.constraints()) {
    Meter::note_turn();
    constraints.push_back(as_term(constraint->plan(), constraint->arguments()));
  }
  return view_term(substitution, list_of(constraints));
}

Term view_stream(Stream& stream, Term values) { return Viewer(values).view(stream, 0, 0).stream; }

}  // namespace chrkanren
