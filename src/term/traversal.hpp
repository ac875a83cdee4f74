// What it takes to walk a term of any depth, shared or circular, at no cost to small terms.
#pragma once

#include <algorithm>

#include "term/table.hpp"

namespace chrkanren {

// Starts in the C++ frame and moves to the heap if it grows.
template <class T, std::size_t InlineCapacity = 24>
class Stack {
 public:
  Stack() : base_(inline_), top_(base_), end_(base_ + InlineCapacity) {}
  Stack(const Stack&) = delete;
  Stack& operator=(const Stack&) = delete;

  bool empty() const { return top_ == base_; }
  std::size_t size() const { return static_cast<std::size_t>(top_ - base_); }
  std::span<T> items() const { return {base_, top_}; }
  T& top() const { return top_[-1]; }
  T pop() { return *--top_; }
  void truncate(std::size_t size) { top_ = base_ + size; }
  void push(T item) {
    if (top_ == end_) [[unlikely]] {
      grow();
    }
    *top_++ = item;
  }
  // The two halves of `push`, for a caller that keeps the first out of its way.
  bool is_full() const { return top_ == end_; }
  void make_room() {
    if (is_full()) grow();
  }
  void push_within_room(T item) { *top_++ = item; }
  // Gives the first of `count` more items, which have any contents.
  T* extend(std::size_t count) {
    while (static_cast<std::size_t>(end_ - top_) < count) [[unlikely]] {
        grow();
      }
    return std::exchange(top_, top_ + count);
  }

 private:
  [[gnu::noinline]] void grow() {
    const std::size_t capacity = 2 * static_cast<std::size_t>(end_ - base_);
    T* items = Collected<T>().allocate(capacity);
    top_ = std::copy(base_, top_, items);
    base_ = items;
    end_ = items + capacity;
  }

  union {  // so that it is not initialised
    T inline_[InlineCapacity];
  };
  T* base_;
  T* top_;
  T* end_;
};

// Tells a depth-first traversal which compound terms it can skip. It remembers nothing until it
// catches the traversal mostly repeating itself, so trees, however large, need no table.
class Visits {
 public:
  // Raises an exception if the term is circular.
  bool first(Term a, Term b = Term::nil()) {
    return (++count_ < next_check_ && a != landmark_.left) || check({a, b});
  }
  bool is_remembering() const { return memory_ != nullptr; }

 private:
  struct Census;
  struct Memory;
  static constexpr std::size_t free_visits = 512;

  bool check(TermPair visit);
  bool has_repeated(TermPair visit, bool polls);

  std::size_t count_ = 0;
  std::size_t next_check_ = free_visits;
  std::size_t next_landmark_ = 0;
  TermPair landmark_;
  Census* census_ = nullptr;
  Memory* memory_ = nullptr;
};

}  // namespace chrkanren
