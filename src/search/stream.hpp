// The paper's seven stream forms, as they are kept in memory.
//
//   []        an `empty` stream
//   Γ :: s    never stored: an answer goes straight to the continuation that waits for it
//   s ⊕ s     a `Fork`
//   Γ ⋈ g     a `Pause`
//   s >= g    a `Continuation` that resumes code, shared by the pauses inside s
//   ↻ s       a `Continuation` that resumes propagation
//   ⊚ Γ       a `Pause` with nothing to do before such a continuation
//
// A stream is used once, and its nodes are changed in place and recycled.
#pragma once

#include "machine/machine.hpp"

namespace chrkanren {

struct Stream {
  enum class Kind : std::uint8_t {
    fork,
    ordered,       // a fork that does not swap its sides
    attempt,       // a fork whose second stream runs only if the first has no answer
    attempt_once,  // and whose first stream ends at its first answer
    pause,
    depth_first,
    empty
  };

  // It suspends `delay` times before it does anything else. One word, so one test finds a plain
  // fork.
  Kind kind : 3;
  Delay delay : 29;

  Stream(Kind kind, Delay delay) : kind(kind), delay(delay) {}

  bool is_leaf() const { return kind >= Kind::pause; }
  bool is_attempt() const { return kind == Kind::attempt || kind == Kind::attempt_once; }
  bool is_ready_fork() const { return kind == Kind::fork && delay == 0; }
  bool is_exhausted() const { return kind == Kind::empty && delay == 0; }
};

// `level` is that of the continuation which both sides share. A plain fork gives its turn to `next`
// and swaps its sides, so the side that a step is in is `last`, whatever the kind.
struct Fork : Stream {
  Level level;
  Stream* next;
  Stream* last;
  // Its sides come from one state, and no answer has left either.
  bool is_sealed = false;

  static Fork* create(Kind kind, Level level, Stream* next, Stream* last, Delay delay = 0,
                      Heap& heap = Heap::current()) {
    return new (Heap::reuse(sizeof(Fork), heap)) Fork{{kind, delay}, level, next, last};
  }
  // Ends a fork whose other side has proved empty.
  Stream* leave_to(Stream* survivor, const Query& query);
};

struct Pause : Stream {
  BranchName name;
  Snapshot snapshot;

  // Takes the branch as it stands.
  [[gnu::always_inline]] static Pause* of(Branch& branch, const Instruction& next, Delay delay) {
    auto* pause = reinterpret_cast<Pause*>(Heap::reuse(size(next), branch.query.extent.heap()));
    new (pause) Stream(Kind::pause, delay);
    pause->name = branch.name;
    branch.save(next, pause->snapshot);
    return pause;
  }
  static Pause* of(const Snapshot& snapshot, Terms registers, BranchName name) {
    auto* pause =
        new (Heap::reuse(size(*snapshot.instruction))) Pause{{Kind::pause, 0}, name, snapshot};
    std::ranges::copy(registers, trailing<Term>(pause));
    return pause;
  }
  // The other side of the fork that the branch has asked for. The branch can go on.
  static Pause* of_other(Branch& branch, const Request& request);

  // Ends the pause, and gives the instruction to start with.
  [[gnu::always_inline]] const Instruction* load_into(Branch& branch) {
    branch.name = name;
    const Instruction* next = branch.load(snapshot, snapshot.registers());
    branch.query.extent.heap().recycle(this, Heap::class_of(size(*next)));
    return next;
  }

  static std::size_t size(const Instruction& next) {
    return sizeof(Pause) + next.live().size() * sizeof(Term);
  }
};

[[gnu::always_inline]] inline Pause* Pause::of_other(Branch& branch, const Request& request) {
  branch.lookups.prepare_to_fork();
  const Bindings::Loan loan = branch.substitution().bindings().loan();
  // Copying the state just after sharing it would stall the processor, so each is shared by itself.
  Pause* other = of(branch, *request.other, request.other_delay);
  branch.share();
  other->snapshot.bindings.share();
  other->snapshot.store.share();
  other->snapshot.bindings.note_loan(loan);
  // An attempt has pushed the continuation for its first side.
  if (request.kind >= Request::Kind::attempt) {
    other->snapshot.continuation = branch.continuations.top->next;
  }
  if (branch.observer != nullptr) [[unlikely]] {
    const BranchName first = branch.observer->new_name();
    other->name = branch.observer->new_name();
    branch.observer->forked(branch, first, other->name);
    branch.name = first;
  }
  return other;
}

[[gnu::always_inline]] inline Stream* Fork::leave_to(Stream* survivor, const Query& query) {
  // A table may have kept a branch that seemed to fail, and a store one that has ended.
  if (is_sealed && survivor->kind == Kind::pause && query.tables == nullptr &&
      query.extent.owner() != Owner::stores && query.program.uses(Technique::loans)) {
    static_cast<Pause*>(survivor)->snapshot.bindings.recall_loan();
  }
  survivor->delay += delay;
  query.extent.heap().recycle(this, Heap::class_of(sizeof(Fork)));
  return survivor;
}

inline Stream* empty_after(Delay delay) {
  return new (Heap::reuse(sizeof(Stream))) Stream(Stream::Kind::empty, delay);
}

// `first` ⊕ `second`. While both would only suspend, the fork does so for them.
inline Stream* mplus(Stream* first, Stream* second, Level level) {
  const Delay shared = std::min<Delay>(first->delay, second->delay);
  first->delay -= shared;
  second->delay -= shared;
  if (second->is_exhausted()) {
    Heap::recycle(second);
    first->delay += 2 * shared;
    return first;
  }
  return Fork::create(Stream::Kind::fork, level, first, second, 2 * shared);
}

}  // namespace chrkanren
