// The stream that the paper's `start` returns, given what the machine has asked for.
#pragma once

#include "search/depth_first.hpp"

namespace chrkanren {

// The kind of node for a request to fork, in one of its four ways.
inline Stream::Kind kind_of_fork(const Request& request) {
  constexpr std::array kinds{Stream::Kind::fork, Stream::Kind::ordered, Stream::Kind::attempt,
                             Stream::Kind::attempt_once};
  return kinds[static_cast<std::size_t>(request.kind) -
               static_cast<std::size_t>(Request::Kind::fork)];
}

// From the branch's present point on, with no regard to the turns that it has run ahead.
[[gnu::always_inline]] inline Stream* stream_from_here(Branch& branch, const Request& request) {
  if (request.kind == Request::Kind::suspend) return Pause::of(branch, *request.next, 0);
  if (request.kind == Request::Kind::depth_first) return DepthFirst::create(branch, *request.next);
  const Level level = branch.continuations.level();
  Stream* other = Pause::of_other(branch, request);
  Stream* first = Pause::of(branch, *request.next, request.next_delay);
  auto* both = request.kind == Request::Kind::fork
                   ? static_cast<Fork*>(mplus(first, other, level))
                   : Fork::create(kind_of_fork(request), level, other, first);
  both->is_sealed = true;
  return both;
}

// Puts a stream under the forks that the branch has kept to itself, which lie inside one another.
[[gnu::noinline]] inline Stream* under_own_forks(Branch& branch, Stream* stream) {
  Attempts& attempts = branch.attempts;
  std::span doomed = branch.pace.doomed();
  for (;;) {
    const Level level = attempts.empty() ? 0 : attempts.innermost().level;
    for (; !doomed.empty() && doomed.back().level >= level;
         doomed = doomed.first(doomed.size() - 1)) {
      stream = mplus(stream, empty_after(doomed.back().turns), doomed.back().level);
    }
    if (attempts.empty()) return stream;
    const Attempts::Open& open = attempts.innermost();
    stream = Fork::create(open.once ? Stream::Kind::attempt_once : Stream::Kind::attempt, level,
                          Pause::of(open.alternative, attempts.innermost_registers(), branch.name),
                          stream);
    attempts.pop();
  }
}

inline bool has_own_forks(const Branch& branch) {
  return !branch.pace.doomed().empty() || !branch.attempts.empty();
}

[[gnu::always_inline]] inline Stream* stream_for(Branch& branch, const Request& request) {
  const Pace& pace = branch.pace;
  if (request.kind == Request::Kind::fail) return empty_after(pace.passed() + pace.doomed_turns());
  if (!branch.attempts.empty()) branch.attempts.freeze(branch.substitution());
  Stream* stream = stream_from_here(branch, request);
  if (has_own_forks(branch)) stream = under_own_forks(branch, stream);
  stream->delay += pace.passed();
  return stream;
}

}  // namespace chrkanren
