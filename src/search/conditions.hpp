// What an answer of a trial has added to the state in which the trial began.
#pragma once

#include "search/stream.hpp"

namespace chrkanren {

struct Conditions {
  // Each includes those before it.
  enum class Kind : std::uint8_t {
    disequalities,  // at most those listed, which mention no variable of the trial's own
    bookkeeping,    // hidden constraints that mention only the trial's own variables
    constraints     // anything else
  };

  Kind kind = Kind::disequalities;
  Vec<TermPair> disequalities;
};

// The state before a trial that binds none of the variables in its equation.
class Baseline {
 public:
  Baseline(const State& state, TermPair equation);

  bool is_ground() const { return variables_.empty(); }
  Conditions conditions_in(const State& answer) const;

 private:
  void read_suspensions(const State& answer, Walked before, Conditions& found) const;
  void read_store(const State& answer, Conditions& found) const;
  void add_disequality(const State& answer, TermPair sides, Conditions& found) const;
  bool is_old(Term variable) const {
    return variable.variable().stamp() < first_stamp_ ||
           Substitution::is_stand_in(variable.variable());
  }

  Vec<Walked> variables_;
  Stamp first_stamp_;
  Serial first_serial_;
};

}  // namespace chrkanren
