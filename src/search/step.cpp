// The paper's `step`: find the branch whose turn it is, and run it until it suspends.
#include "search/search.hpp"
#include "search/start.hpp"

namespace chrkanren {

Search::Strides Search::usual_strides(const Query& query) {
  constexpr Strides usual{1 << 16, 24};
  return query.program.uses(Technique::running_ahead) ? usual : turn_by_turn;
}

Search::Outcome Search::next_answer() {
  is_stepwise_ = false;
  if (strides_.alone > 0 && short_steps_ == 0) {
    machine_.branch.query.extent.spend(path_.drop_doomed_at_root());
  }
  for (;;) {
    if (short_steps_ == 0 && lookahead_.is_due()) {
      is_stepping_ = true;
      lookahead_.skip_turns(path_);
      is_stepping_ = false;
    }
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

  constexpr Steps leaves_in_a_step = 1024;
  Steps leaves_until_pause = leaves_in_a_step;
  const std::uint8_t earlier_steps = std::exchange(short_steps_, 0);
  Stream* stream = earlier_steps > 0 ? path_.hole() : path_.descend(path_.begin_step());
  while (stream->delay == 0) {
    stream = take_turn(*stream);
    if (stream == nullptr) {
      if (path_.is_at_root()) {
        path_.reset(empty_after(0));
        is_stepping_ = false;
        return Outcome::exhausted;
      }
      // The other side takes the rest of this turn.
      stream = path_.leave_fork(machine_.branch.query);
    }
    stream = path_.descend(path_.hole() = stream);
    // Any number of branches may fail in one turn. The stream is whole here, so it can stop.
    if (stream->delay == 0 && --leaves_until_pause == 0) {
      extent.spend(leaves_in_a_step);
      is_stepping_ = false;
      // A turn that may never end is cut off, as one with too many calls is.
      if (earlier_steps + 1 < Work::in_a_turn / leaves_in_a_step) short_steps_ = earlier_steps + 1;
      return Outcome::suspended;
    }
  }
  --stream->delay;
  is_stepping_ = false;
  return answered_ ? Outcome::answered : Outcome::suspended;
}

// Gives what the leaf becomes, or null for the empty stream.
[[gnu::always_inline]] inline Stream* Search::take_turn(Stream& leaf) {
  if (leaf.kind == Stream::Kind::pause) return start(static_cast<Pause&>(leaf));
  if (leaf.kind == Stream::Kind::depth_first) {
    const bool is_alone = path_.is_settled() || path_.has_only_doomed_company();
    return static_cast<DepthFirst&>(leaf).take_turn(machine_, {is_alone, is_stepwise_});
  }
  Heap::recycle(&leaf);
  return nullptr;
}

[[gnu::always_inline]] inline Stream* Search::start(Pause& pause) {
  Branch& branch = machine_.branch;
  Pace& pace = branch.pace;
  const Instruction* next = pause.load_into(branch);
  pace.begin(company(), stride(company()));
  if (strides_.alone > 0 && path_.has_only_doomed_company()) [[unlikely]] {
    pace.begin(Pace::Company::alone, strides_.alone);
    path_.hand_company_to(pace);
  }
  for (;;) {
    branch.continuations.share_up_to(path_.shared_level());
    const Request& request = machine_.start(next);
    next = request.next;
    switch (request.kind) {
      case Request::Kind::fail:
        return pace.is_ahead() || !pace.doomed().empty() ? stream_for(branch, request) : nullptr;
      case Request::Kind::suspend: {
        Stream* stream = stream_for(branch, request);
        // A lone branch owes no turns, but has stopped to let the step end.
        if (!pace.is_ahead()) ++stream->delay;
        return stream;
      }
      case Request::Kind::answer:
        answered_ = true;
        // One turn gives the answer, and the branch suspends once more before it ends.
        return empty_after(2 + pace.doomed_turns());
      case Request::Kind::depth_first: return stream_for(branch, request);
      case Request::Kind::detach:
        if (branch.attempts.empty()) continue;
        return stream_for(branch, {Request::Kind::suspend, next});
      case Request::Kind::lift:
        lift();
        next = machine_.proceed_shared();
        break;
      default:
        if (request.next_delay > 0 || pace.is_ahead() || has_own_forks(branch)) {
          return stream_for(branch, request);
        }
        path_.enter_fork(kind_of_fork(request), branch.continuations.level(),
                         Pause::of_other(branch, request), true, *branch.evaluator.heap);
        pace.go_on(company(), stride(company()));
    }
  }
}

void Search::lift() {
  Branch& branch = machine_.branch;
  const Level level = branch.continuations.level();
  if (const Delay turns = branch.pace.doomed_turns(); turns > 0) {
    path_.enter_fork(Stream::Kind::fork, std::max(level, path_.shared_level()), empty_after(turns),
                     false, *branch.evaluator.heap);
  }
  path_.lift(level);
  branch.pace.go_on(company(), stride(company()));
}

inline Pace::Company Search::company() {
  return strides_.alone > 0 && path_.is_settled() ? Pace::Company::alone : Pace::Company::others;
}

}  // namespace chrkanren
