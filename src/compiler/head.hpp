// The head of a clause is the run of built-in goals that it starts with. A decision tree makes its
// tests before the clause is chosen, and the head's code then leaves out those that have passed.
#pragma once

#include "compiler/clause_guard.hpp"

namespace chrkanren {

// Some of a head's tests, by position.
using TestSet = std::uint64_t;

struct Test {
  enum class Kind : std::uint8_t { pair, atom, not_atom, sort, same, differs, guard };

  Kind kind;
  Register subject;
  Register other = 0;  // for `same` and `differs`
  Term atom{};
  Sort sort = Sort::any;

  Term example{};        // as in `Cases`
  TestSet needs = 0;     // those that load its registers
  bool is_first = true;  // no goal before it could wake a constraint

  const ClauseGuard* guard = nullptr;

  bool compares() const { return kind == Kind::same || kind == Kind::differs; }
  bool asks_the_same(const Test& as) const {
    return kind == as.kind && subject == as.subject && other == as.other && atom == as.atom &&
           sort == as.sort;
  }
};

// The registers for the parts of the terms that one choice looks into. All its clauses agree on
// them, and a variable that first occurs in a head stays where the tree has put it.
class Paths {
 public:
  struct Parts {
    Register car = 0;
    Register cdr = 0;
  };

  explicit Paths(Emitter& emitter) : emitter_(emitter) {}

  Parts parts_of(Register pair) {
    Parts& parts = parts_[Word{pair} + 1];
    if (parts.car == parts.cdr) parts = {emitter_.new_register(), emitter_.new_register()};
    return parts;
  }

 private:
  Emitter& emitter_;
  Table<Word, Parts> parts_;
};

// One pass of the compiler over a head. The first collects the tests.
class Head {
 public:
  static constexpr std::size_t most_goals = 16;

  // `given` are the registers that have values when the choice starts.
  Head(Paths& paths, std::span<const Register> given) : paths_(paths), given_(given) {}
  // A later pass, for where the tests in `passed` have.
  Head(const Head& first, TestSet passed)
      : paths_(first.paths_), tests_(first.tests_), passed_(passed), collects_(false) {}

  const Vec<Test>& tests() const { return tests_; }
  TestSet all_tests() const {
    return tests_.empty() ? 0
                          : ~TestSet{0} >> (std::numeric_limits<TestSet>::digits - tests_.size());
  }
  // The registers that the tests in `passed` have loaded.
  void add_loaded(TestSet passed, Vec<Register>& registers) const;

  // The registers for the parts of `pair`, unless an earlier goal of the head has taken them.
  std::optional<Paths::Parts> claim_parts(Register pair);
  // Notes a test that the code would make, and says whether it has passed already.
  bool has_passed(Test test);
  // Makes a guard the last test. The head must bind nothing when the others have passed.
  void add_guard(const ClauseGuard& guard);
  // A goal that could bind a variable has ended.
  void end_goal() { is_first_ = false; }

 private:
  std::optional<TestSet> needs_of(Register place) const;

  Paths& paths_;
  std::span<const Register> given_;
  Vec<Test> tests_;
  Vec<Register> claimed_;
  TestSet passed_ = 0;
  bool collects_ = true;
  bool is_first_ = true;
};

}  // namespace chrkanren
