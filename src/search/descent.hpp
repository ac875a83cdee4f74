// A stream, and the forks on the way from its root to the branch whose turn it is.
#pragma once

#include "search/stream.hpp"

namespace chrkanren {

class Descent {
 public:
  Stream* root() const { return root_; }
  void reset(Stream* root) {
    root_ = root;
    truncate(0);
  }

  // Where the running branch's stream belongs.
  Stream*& hole() { return forks_.empty() ? root_ : forks_.top()->last; }
  bool is_at_root() const { return forks_.empty(); }
  Level shared_level() const { return forks_.empty() ? 0 : forks_.top()->level; }
  // Whether every turn comes this way.
  bool is_settled() {
    while (settled_ < forks_.size() && forks_.items()[settled_]->kind != Stream::Kind::fork) {
      ++settled_;
    }
    return settled_ == forks_.size();
  }

  // Whether there are other streams to take turns with, but they only suspend and end.
  bool has_only_doomed_company() {
    const auto is_doomed = [](const Fork* fork) {
      return fork->kind == Stream::Kind::fork && fork->next->kind == Stream::Kind::empty;
    };
    return !is_settled() &&
           std::all_of(forks_.items().rbegin(),
                       forks_.items().rend() - static_cast<std::ptrdiff_t>(settled_), is_doomed);
  }
  // Then the branch can count their turns itself.
  void hand_company_to(Pace& pace) {
    for (Fork* fork : forks_.items().subspan(settled_)) {
      pace.make_room_for_doomed();
      if (fork->next->delay > 0) pace.add_doomed(fork->level, fork->next->delay);
      Heap::recycle(fork->next);
      Heap::recycle(fork);
    }
    truncate(settled_);
  }

  // An answer leaves a stream that only suspends and ends. Beside the whole search and outside
  // every bind, it cannot change the order of anything. Drops such streams, and gives their turns.
  Delay drop_doomed_at_root() {
    Delay turns = 0;
    while (root_->is_ready_fork()) {
      auto* fork = static_cast<Fork*>(root_);
      if (fork->level > 0 || fork->last->kind != Stream::Kind::empty) break;
      turns += fork->last->delay;
      reset(fork->next);
      Heap::recycle(fork->last);
      Heap::recycle(fork);
    }
    return turns;
  }

  // Forks that do not swap lead every step the same way, so the path through them is kept.
  Stream* begin_step() {
    if (!is_settled()) truncate(settled_);
    return hole();
  }

  // Gives a leaf, or a stream that suspends. Whatever the turn gives, ⊕ swaps its sides, so it can
  // do so on the way down.
  [[gnu::always_inline]] Stream* descend(Stream* stream) {
    for (;;) {
      while (stream->is_ready_fork()) {
        auto* fork = static_cast<Fork*>(stream);
        stream = fork->next;
        fork->next = fork->last;
        fork->last = stream;
        forks_.push(fork);
      }
      if (stream->delay != 0 || stream->is_leaf()) return stream;
      forks_.push(static_cast<Fork*>(stream));
      stream = forks_.top()->last;
    }
  }

  // Puts the running branch under a new fork, as the side whose turn it is.
  void enter_fork(Stream::Kind kind, Level level, Stream* other, bool is_sealed, Heap& heap) {
    Fork* fork = Fork::create(kind, level, other, nullptr, 0, heap);
    fork->is_sealed = is_sealed;
    hole() = fork;
    forks_.push(fork);
  }

  // [] ⊕ s is s. Gives s, which belongs in the hole.
  Stream* leave_fork(const Query& query) {
    Fork* fork = forks_.top();
    truncate(forks_.size() - 1);
    return fork->leave_to(fork->next, query);
  }

  // (Γ :: s) >= g is (g on Γ) ⊕ (s >= g): the running branch leaves the forks inside the bind at
  // `level`, and becomes their sibling.
  void lift(Level level) {
    const std::span<Fork*> forks = forks_.items();
    std::size_t outermost = forks.size() - 1;
    forks[outermost]->is_sealed = false;
    while (outermost > 0 && forks[outermost - 1]->level >= level) {
      forks[--outermost]->is_sealed = false;
    }
    settled_ = std::min(settled_, outermost);
    Stream*& place = outermost == 0 ? root_ : forks[outermost - 1]->last;

    if (forks[outermost]->is_attempt()) {
      // The first answer of an attempt cuts off its alternative, and perhaps its other answers.
      if (forks[outermost]->kind == Stream::Kind::attempt_once) return truncate(outermost);
      place = forks[outermost]->last;
      std::shift_left(forks.begin() + static_cast<std::ptrdiff_t>(outermost), forks.end(), 1);
      forks_.pop();
      if (outermost == forks_.size()) return;
    }

    Fork* fork = forks_.pop();
    hole() = fork->next;
    truncate(outermost);
    fork->next = std::exchange(place, fork);
    if (fork->kind != Stream::Kind::fork) fork->kind = Stream::Kind::fork;
    fork->level = level - 1;
    forks_.push(fork);
  }

 private:
  void truncate(std::size_t size) {
    forks_.truncate(size);
    settled_ = std::min(settled_, size);
  }

  Stream* root_ = nullptr;
  std::size_t settled_ = 0;  // how many of the first forks are known not to swap
  Stack<Fork*, 32> forks_;
};

}  // namespace chrkanren
