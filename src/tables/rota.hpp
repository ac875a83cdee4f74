// The order in which runnable tasks take their turns.
#pragma once

#include "tables/subgoal.hpp"

namespace chrkanren {

// Round by round. A consumer may be hurried into the present round, or put off for some rounds so
// that it finds more to do: loading one costs more than reading an answer.
class Rota {
 public:
  bool empty() const { return due_.empty() && next_round_.empty() && put_off_.empty(); }
  void add(Task& task) { next_round_.push(task); }
  void hurry(Task& task) { due_.push(task); }
  void put_off(Task& task) { put_off_.push(task); }
  void absorb(Rota& other) {
    due_.append(other.due_);
    next_round_.append(other.next_round_);
    put_off_.append(other.put_off_);
  }

  // Null if there is none.
  Task* take() {
    if (due_.empty()) {
      due_.append(next_round_);
      // Where each round is longer than the last, waiting even a few would be starvation.
      turns_waited_ += due_.size();
      if (due_.empty() || ++rounds_waited_ == longest_wait || turns_waited_ > put_off_.size()) {
        due_.append(put_off_);
        rounds_waited_ = turns_waited_ = 0;
      }
    }
    return due_.pop();
  }

 private:
  static constexpr std::size_t longest_wait = 32;  // in rounds

  class Line {
   public:
    bool empty() const { return first_ == nullptr; }
    std::size_t size() const { return size_; }
    void push(Task& task) {
      ++size_;
      task.next = nullptr;
      (empty() ? first_ : last_->next) = &task;
      last_ = &task;
    }
    Task* pop() {
      if (empty()) return nullptr;
      --size_;
      return std::exchange(first_, first_->next);
    }
    // Empties `other`.
    void append(Line& other) {
      if (other.empty()) return;
      (empty() ? first_ : last_->next) = std::exchange(other.first_, nullptr);
      last_ = other.last_;
      size_ += std::exchange(other.size_, 0);
    }

   private:
    Task* first_ = nullptr;
    Task* last_ = nullptr;
    std::size_t size_ = 0;
  };

  Line due_;
  Line next_round_;
  Line put_off_;
  std::size_t rounds_waited_ = 0;
  std::size_t turns_waited_ = 0;
};

}  // namespace chrkanren
