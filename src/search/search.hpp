// The paper's scheduler: branches take turns.
#pragma once

#include "search/lookahead.hpp"

namespace chrkanren {

class Search {
 public:
  // How many turns a branch may run without stopping, alone and among others.
  struct Strides {
    Delay alone;
    Delay among_others;
  };
  static constexpr Strides turn_by_turn{0, 0};
  static Strides usual_strides(const Query& query);

  // It has no stream until it is given one.
  Search(Machine& machine, Strides strides)
      : machine_(machine),
        strides_(strides),
        lookahead_(machine, strides.among_others > 0 && machine.branch.observer == nullptr &&
                                machine.branch.query.program.uses(Technique::lookahead)) {}
  void set_stream(Stream* stream) {
    path_.reset(stream);
    short_steps_ = 0;
  }
  Stream* stream() const { return path_.root(); }

  enum class Outcome : std::uint8_t { suspended, answered, exhausted };
  // The paper's `step`, on the whole stream. After an answer, the machine holds its state.
  Outcome step();
  // Steps until there is an answer or none can come.
  Outcome next_answer();

  // The stream changes in place, so a step that is cut short leaves it in pieces.
  bool is_in_a_step() const { return is_stepping_; }
  bool has_just_answered() const { return answered_; }

  // Between these it is its query's innermost search, so an error can be traced through it.
  void enter() { outer_ = std::exchange(branch().query.extent.search(), this); }
  void leave() const { branch().query.extent.search() = outer_; }
  const Search* outer() const { return outer_; }
  Branch& branch() const { return machine_.branch; }

 private:
  Stream* take_turn(Stream& leaf);
  Stream* start(Pause& pause);
  void lift();
  Pace::Company company();
  Delay stride(Pace::Company company) const {
    return company == Pace::Company::alone ? strides_.alone : strides_.among_others;
  }

  Machine& machine_;
  Search* outer_ = nullptr;
  Strides strides_;
  bool answered_ = false;
  bool is_stepping_ = false;
  // The steps that have stopped short in this turn. If any have, the next goes on from their path.
  std::uint8_t short_steps_ = 0;
  bool is_stepwise_ = true;  // its user takes each step, and may look at the stream in between
  Lookahead lookahead_;
  Descent path_;
};

}  // namespace chrkanren
