// The paper's `step`: find the branch whose turn it is, and run it until it suspends.
#include "search/search.hpp"

namespace chrkanren {

Search::Search(Query& query, const State& state, Observer* observer)
    : query_(query),
      observer_(observer),
      evaluator_(query.extent, Unifier(state.substitution, query.program.extensions()),
                 query.program.is_optimized()),
      propagator_(query.program, evaluator_, query.linker, query.extent, *this,
                  observer_ != nullptr),
      takes_shortcuts_(query.program.is_optimized()) {
  propagator_.store = state.store;
  reserve_registers();
}

Search::Search(Query& query, Link& link)
    : Search(query, State{Substitution(query.extent.owner()), {}}, query.observer) {
  const Extensions& extensions = query.program.extensions();
  if (!takes_shortcuts_ || !extensions.any() || extensions.reach_plain_data() ||
      extensions.cross_types()) {
    query.extent.intake().admit_anything();
  }
  evaluator_.link = &link;
  const std::span variables =
      std::span(evaluator_.registers).first(link.site->source.parameter_count);
  for (Term& variable : variables) variable = capture(evaluator_.unifier.substitution.fresh());
  values_ = list_of(variables);
  push(Continuation::Kind::reify, 1);
  root_ = pause(*link.site->entry, 0);
}

Search::Outcome Search::next_answer() {
  for (;;) {
    const Outcome outcome = step();
    if (outcome != Outcome::suspended) return outcome;
  }
}

Search::Outcome Search::step() {
  if (!query_.extent.has_fuel()) query_.extent.refuel();
  query_.extent.spend();
  is_stepping_ = true;
  answered_ = false;
  // Forks that do not swap lead every step the same way, so the path through them is kept.
  while (settled_ < path_.size() && path_.items()[settled_]->kind != Stream::Kind::fork) ++settled_;
  path_.truncate(settled_);

  Stream* stream = descend(hole());
  while (stream->delay == 0) {
    if (stream->kind == Stream::Kind::pause) {
      turn_left_ = turn_budget;
      stream = start(load(static_cast<Pause&>(*stream)));
    } else {
      Heap::recycle(stream);
      stream = nullptr;
    }
    if (stream == nullptr) {
      // [] ⊕ s is s, which takes the rest of this turn.
      if (path_.empty()) {
        root_ = empty_after(0);
        is_stepping_ = false;
        return Outcome::exhausted;
      }
      Fork* fork = path_.pop();
      settled_ = std::min(settled_, path_.size());
      stream = fork->next;
      Heap::recycle(fork);
    }
    stream = descend(hole() = stream);
  }
  --stream->delay;
  is_stepping_ = false;
  return answered_ ? Outcome::answered : Outcome::suspended;
}

// Whatever the turn gives, ⊕ swaps its sides, so it can do so on the way down.
[[gnu::always_inline]] inline Stream* Search::descend(Stream* stream) {
  for (;;) {
    while (stream->is_ready_fork()) {
      auto* fork = static_cast<Fork*>(stream);
      stream = fork->next;
      fork->next = fork->last;
      fork->last = stream;
      // The other side is wanted at once if this one fails, and otherwise at the fork's next turn.
      __builtin_prefetch(fork->next);
      path_.push(fork);
    }
    if (stream->delay != 0 || stream->kind >= Stream::Kind::pause) return stream;
    path_.push(static_cast<Fork*>(stream));
    stream = path_.top()->last;
  }
}

// (Γ :: s) >= g is (g on Γ) ⊕ (s >= g): the running branch leaves the forks inside the bind at
// `level`, and becomes their sibling.
void Search::lift_branch(Level level) {
  const std::span<Fork*> path = path_.items();
  std::size_t outermost = path.size() - 1;
  while (outermost > 0 && path[outermost - 1]->level >= level) --outermost;
  settled_ = std::min(settled_, outermost);
  Stream*& place = outermost == 0 ? root_ : path[outermost - 1]->last;

  if (path[outermost]->is_attempt()) {
    // The first answer of an attempt cuts off its alternative, and perhaps its other answers.
    if (path[outermost]->kind == Stream::Kind::attempt_once) return path_.truncate(outermost);
    place = path[outermost]->last;
    std::shift_left(path.begin() + static_cast<std::ptrdiff_t>(outermost), path.end(), 1);
    path_.pop();
    if (outermost == path_.size()) return;
  }

  Fork* fork = path_.pop();
  hole() = fork->next;
  path_.truncate(outermost);
  fork->next = std::exchange(place, fork);
  fork->kind = Stream::Kind::fork;
  fork->level = level - 1;
  path_.push(fork);
}

// What no other branch shares is recycled while it is still in the cache.
void Search::abandon_branch() {
  if (observer_ != nullptr) [[unlikely]] {
    observer_->failed(*this);
  }
  evaluator_.unifier.agenda.clear();
  substitution().release();
  for (const Level shared = shared_level(); level_of(continuation_) > shared;) {
    Continuation* own = std::exchange(continuation_, continuation_->next);
    Heap::recycle(own, own->size());
  }
}

Stream* Search::pause(const Instruction& instruction, Delay delay) {
  auto* pause = new (Heap::reuse(sizeof(Pause) + instruction.live.size() * sizeof(Term))) Pause{
      {Stream::Kind::pause, delay},       branch_, &instruction, evaluator_.link, continuation_,
      {substitution(), propagator_.store}};
  save(instruction.live, trailing<Term>(pause));
  return pause;
}

[[gnu::always_inline]] inline const Instruction* Search::load(Pause& pause) {
  const Instruction* instruction = pause.instruction;
  branch_ = pause.branch;
  evaluator_.link = pause.link;
  continuation_ = pause.continuation;
  evaluator_.unifier.substitution = pause.state.substitution;
  propagator_.store = pause.state.store;
  // In a wide search a branch has left the cache by its next turn, so these loads should overlap.
  __builtin_prefetch(continuation_);
  substitution().prefetch();
  propagator_.store.prefetch();
  restore(instruction->live, trailing<Term>(&pause));
  Heap::recycle(&pause, pause.size());
  return instruction;
}

}  // namespace chrkanren
