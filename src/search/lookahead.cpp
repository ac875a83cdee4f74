#include "search/lookahead.hpp"

#include "search/start.hpp"

namespace chrkanren {

namespace {

// Counts up to a few.
unsigned branches_in(const Stream& stream, unsigned depth) {
  if (stream.kind != Stream::Kind::fork) return stream.kind == Stream::Kind::pause ? 1 : 0;
  const auto& fork = static_cast<const Fork&>(stream);
  return depth == 0 ? 2 : branches_in(*fork.next, depth - 1) + branches_in(*fork.last, depth - 1);
}

}  // namespace

void Lookahead::skip_turns(Descent& path) {
  constexpr Steps worthwhile = 32;
  // It looks only a fraction further than the search has come, since the rest may never be wanted.
  constexpr Steps farthest = 1 << 22;
  if (horizon_ < now_ + worthwhile) horizon_ = now_ + std::min(now_ / 6 + 2 * worthwhile, farthest);
  // Interrupts and limits wait until the stream is whole again.
  work_left_ = 1 << 18;

  path.begin_step();
  Stream*& stream = path.hole();
  // A lone branch is quicker by itself.
  if (branches_in(*stream, 3) > 2) {
    extend(stream, static_cast<Delay>(horizon_ - now_), path.shared_level(), 0);
  }
  const Delay skipped = stream->delay;
  stream->delay = 0;
  machine_.branch.query.extent.spend(skipped);
  now_ += skipped;
  // A search that keeps calling Scheme gains nothing here.
  patience_ = skipped < worthwhile ? 2 * patience_ + 1 : 0;
  due_ = now_ + patience_;
}

Lookahead::Next Lookahead::extend(Stream*& stream, Delay turns, Level shared, unsigned depth) {
  constexpr unsigned deepest = 256;
  while (stream->delay < turns) {
    if (stream->kind == Stream::Kind::empty) return {Next::Kind::nothing};
    if (stream->kind == Stream::Kind::pause) {
      auto& pause = static_cast<Pause&>(*stream);
      const Snapshot& branch = pause.snapshot;
      if (branch.instruction == &proceed_instruction) {
        if (branch.continuation->kind != Continuation::Kind::code) return {};
        if (branch.continuation->level <= shared) {
          return {Next::Kind::answer, branch.continuation->level};
        }
      }
      if (--work_left_ < 0) return {};
      const Instruction* first = branch.instruction;
      const Delay late = pause.delay;
      stream = run(pause.load_into(machine_.branch), late, turns, shared);
      const bool is_held = stream->kind == Stream::Kind::pause && stream->delay == late &&
                           static_cast<Pause*>(stream)->snapshot.instruction == first;
      if (is_held && first != &proceed_instruction) return {};
      continue;
    }
    if (stream->kind != Stream::Kind::fork || depth == deepest) return {};

    auto& fork = static_cast<Fork&>(*stream);
    const Next next = share_turns(fork, turns - fork.delay, depth + 1);
    if (next.kind == Next::Kind::nothing) {
      Heap::recycle(fork.next);
      stream = fork.leave_to(fork.last, machine_.branch.query);
    } else if (next.kind == Next::Kind::answer && next.level > shared) {
      stream = lift(fork, next.level, turns);
    } else {
      return next;
    }
  }
  return {};
}

// Moves up to `turns` from the delays of the sides to that of the fork. If they have fewer, the
// side that stops short is left as `next`, with no delay.
[[gnu::always_inline]] inline Lookahead::Next Lookahead::share_turns(Fork& fork, Delay turns,
                                                                     unsigned depth) {
  Next next;
  if (fork.next->delay < (turns + 1) / 2) {
    next = extend(fork.next, (turns + 1) / 2, fork.level, depth);
    turns = std::min<Delay>(turns, 2 * fork.next->delay);
  }
  if (fork.last->delay < turns / 2) {
    const Next of_last = extend(fork.last, turns / 2, fork.level, depth);
    if (fork.last->delay < turns / 2) {
      next = of_last;
      turns = 2 * fork.last->delay + 1;
    }
  }
  fork.next->delay -= (turns + 1) / 2;
  fork.last->delay -= turns / 2;
  fork.delay += turns;
  if (turns % 2 != 0) std::swap(fork.next, fork.last);
  return next;
}

// As `Descent::lift`, for the answer at the end of the `next` sides.
Stream* Lookahead::lift(Fork& outermost, Level level, Delay turns) {
  const Delay late = outermost.delay;
  outermost.delay = 0;
  Stream* rest = &outermost;
  Stream** place = &rest;
  Fork* fork = &outermost;
  while (fork->next->kind == Stream::Kind::fork) {
    std::swap(fork->next, fork->last);
    fork->is_sealed = false;
    place = &fork->last;
    fork = static_cast<Fork*>(fork->last);
  }
  *place = fork->last;
  static_cast<Pause*>(fork->next)->load_into(machine_.branch);
  Stream* lifted = run(machine_.proceed_shared(), 0, (turns - late + 1) / 2, level - 1);
  return new (fork) Fork{{Stream::Kind::fork, late}, level - 1, lifted, rest};
}

// Runs the loaded branch, whose stream has a delay of `late` so far.
[[gnu::always_inline]] inline Stream* Lookahead::run(const Instruction* next, Delay late,
                                                     Delay turns, Level shared) {
  constexpr Delay shortest_run = 24;
  constexpr Delay longest_run = 256;
  Branch& branch = machine_.branch;
  branch.continuations.share_up_to(shared);
  branch.pace.begin(Pace::Company::others, std::clamp(turns - late, shortest_run, longest_run));
  // One turn too many tells the machine that it is ahead.
  branch.pace.suspend(1);
  Stream* stream = stream_for(branch, machine_.start(next));
  if (branch.pace.has_overrun()) work_left_ = 0;
  stream->delay += late - 1;
  return stream;
}

}  // namespace chrkanren
