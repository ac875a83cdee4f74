// The paper's `step`: find the branch whose turn it is, and run it until it suspends.
#include "search/depth_first.hpp"
#include "search/search.hpp"

namespace chrkanren {

Search::Strides Search::usual_strides(const Query& query) {
  constexpr Strides usual{1 << 16, 24};
  return query.program.is_optimized() ? usual : turn_by_turn;
}

Search::Outcome Search::next_answer() {
  for (;;) {
    const Outcome outcome = step();
    if (outcome != Outcome::suspended) return outcome;
  }
}

Search::Outcome Search::step() {
  Extent& extent = machine_.branch.query.extent;
  if (!extent.has_fuel()) extent.refuel();
  extent.spend();
  is_stepping_ = true;
  answered_ = false;

  Stream* stream = path_.descend(path_.begin_step());
  while (stream->delay == 0) {
    stream = take_turn(*stream);
    if (stream == nullptr) {
      if (path_.is_at_root()) {
        path_.reset(empty_after(0));
        is_stepping_ = false;
        return Outcome::exhausted;
      }
      // The other side takes the rest of this turn.
      stream = path_.leave_fork();
    }
    stream = path_.descend(path_.hole() = stream);
  }
  --stream->delay;
  is_stepping_ = false;
  return answered_ ? Outcome::answered : Outcome::suspended;
}

// Gives what the leaf becomes, or null for the empty stream.
[[gnu::always_inline]] inline Stream* Search::take_turn(Stream& leaf) {
  if (leaf.kind == Stream::Kind::pause) return start(static_cast<Pause&>(leaf));
  if (leaf.kind == Stream::Kind::depth_first) {
    return static_cast<DepthFirst&>(leaf).take_turn(machine_);
  }
  Heap::recycle(&leaf);
  return nullptr;
}

[[gnu::always_inline]] inline Stream* Search::start(Pause& pause) {
  Branch& branch = machine_.branch;
  Pace& pace = branch.pace;
  const Instruction* next = pause.load_into(branch);
  pace.begin(company(), stride(company()));
  for (;;) {
    branch.continuations.share_up_to(path_.shared_level());
    const Request& request = machine_.start(next);
    next = request.next;
    switch (request.kind) {
      case Request::Kind::fail: {
        const Delay turns = pace.passed() + pace.doomed_turns();
        return turns > 0 ? empty_after(turns) : nullptr;
      }
      case Request::Kind::suspend: {
        Stream* stream = owing_turns(Pause::of(branch, *next, 0));
        // A lone branch owes no turns, but has stopped to let the step end.
        if (!pace.is_ahead()) ++stream->delay;
        return stream;
      }
      case Request::Kind::answer:
        answered_ = true;
        // One turn gives the answer, and the branch suspends once more before it ends.
        return empty_after(2 + pace.doomed_turns());
      case Request::Kind::depth_first: return owing_turns(DepthFirst::create(branch, *next));
      case Request::Kind::detach: continue;
      case Request::Kind::lift:
        lift();
        next = machine_.proceed_shared();
        break;
      default:
        if (Stream* both = fork(request)) return owing_turns(both);
        pace.go_on(company(), stride(company()));
    }
  }
}

// Gives null if the branch can go on at once, inside the fork.
[[gnu::always_inline]] inline Stream* Search::fork(const Request& request) {
  constexpr std::array kinds{Stream::Kind::fork, Stream::Kind::ordered, Stream::Kind::attempt,
                             Stream::Kind::attempt_once};
  const Stream::Kind kind =
      kinds[static_cast<std::size_t>(request.kind) - static_cast<std::size_t>(Request::Kind::fork)];
  Branch& branch = machine_.branch;
  const Level level = branch.continuations.level();
  Stream* other = Pause::of_other(branch, request);
  if (request.next_delay == 0 && !branch.pace.is_ahead() && branch.pace.doomed().empty()) {
    path_.enter_fork(kind, level, other);
    return nullptr;
  }
  Stream* first = Pause::of(branch, *request.next, request.next_delay);
  return kind == Stream::Kind::fork ? mplus(first, other, level)
                                    : Fork::create(kind, level, other, first);
}

void Search::lift() {
  Branch& branch = machine_.branch;
  const Level level = branch.continuations.level();
  if (const Delay turns = branch.pace.doomed_turns(); turns > 0) {
    path_.enter_fork(Stream::Kind::fork, std::max(level, path_.shared_level()), empty_after(turns));
  }
  path_.lift(level);
  branch.pace.go_on(company(), stride(company()));
}

// The stream of a branch that has run ahead, given the stream from where it now is.
[[gnu::always_inline]] inline Stream* Search::owing_turns(Stream* stream) const {
  const Pace& pace = machine_.branch.pace;
  for (std::size_t i = pace.doomed().size(); i-- > 0;) {
    stream = mplus(stream, empty_after(pace.doomed()[i].turns), pace.doomed()[i].level);
  }
  stream->delay += pace.passed();
  return stream;
}

inline Pace::Company Search::company() {
  return strides_.alone > 0 && path_.is_settled() ? Pace::Company::alone : Pace::Company::others;
}

}  // namespace chrkanren
