// One query's tables, and the machine that fills them.
#pragma once

#include "search/search.hpp"
#include "tables/projection.hpp"
#include "tables/worklist.hpp"

namespace chrkanren {

struct Tabled {
  const Operator* body;  // a relation
  AnswerPolicy policy;
  std::size_t compared;  // the argument that the preference is about
  // If it was made during a query, a thunk for the list of the Scheme values that it closes over.
  Term surroundings;

  const Instruction* start = nullptr;
  const Instruction* record = nullptr;
  const Instruction* read = nullptr;
  const Instruction* suspend = nullptr;
  const Instruction* give = nullptr;
  const Instruction* exclude = nullptr;

  bool keeps_best() const { return policy.preference != Preference::all; }
  bool compares(std::size_t argument) const { return keeps_best() && argument == compared; }
};

// Whether something depends on the branch's having no answer, so that it cannot leave its task.
inline bool decides_on_answers(Enclosure enclosure) {
  return includes(enclosure, Enclosure::attempt) || includes(enclosure, Enclosure::exhaustive);
}

class Tables {
 public:
  static Tables& of(Branch& branch) {
    return branch.query.tables != nullptr ? *branch.query.tables : create(branch);
  }
  explicit Tables(Branch& first_caller);

  // The subgoal for a call, and the list of the call's variables, which its answers give values to.
  struct Call {
    Subgoal* subgoal;
    Term variables;
  };
  Call call(Branch& caller, const Tabled& relation, Terms arguments);
  // Both return false if the branch should give way.
  bool record(Branch& branch, Subgoal& subgoal, Term variables);
  bool record(Subgoal& subgoal, Terms projected);

  // Whether a branch is part of some subgoal's search.
  bool is_running(const Branch& branch) const { return &branch == &machine_.branch; }
  // For such a branch, which wants more of `awaited`: it goes on as a consumer,
  void suspend(Stream* branch, Subgoal& awaited, bool wants_each) {
    Worklist::suspend(*make<Task>(running_->owner, branch), awaited, wants_each);
  }
  // or its whole task sleeps after this step.
  void block(Subgoal& awaited, Task::Kind kind);
  // For any other branch: works for a moment, or until the subgoal has news.
  void drive(Subgoal& subgoal);

  // Whether the branch is a consumer in the subgoal's own SCC.
  bool is_in_cycle(const Branch& branch, const Subgoal& subgoal) const;

 private:
  // The calls of one relation. A logic variable that it closes over counts as one more argument.
  struct Calls {
    Vec<Term> captured;
    Variants keys;  // each followed by its subgoal
  };

  static Tables& create(Branch& branch);
  Calls& calls_of(Branch& caller, const Tabled& relation);
  Subgoal& begin(Branch& caller, const Tabled& relation, const Calls& calls, Terms key,
                 std::size_t variable_count);
  bool note_answer(Subgoal& subgoal, Row row);
  void run(Task& task);

  Machine machine_;
  Search search_;
  Table<Term, Calls*> calls_;
  Task* running_ = nullptr;
  bool is_slice_over_ = false;
  Subgoal* blocked_on_ = nullptr;
  Task::Kind blocked_as_ = Task::Kind::test;
};

// Whether it has a variable that is not the identity of a name.
bool has_unknowns(Term resolved);

const Operator* make_tabled(const Tabled& description);
// What is left to do after a tail call in a table's body. Nothing for any other call, or if the
// branch has to be run step by step.
struct Recording {
  Subgoal* subgoal;
  Term variables;
};
std::optional<Recording> recording_after(const Branch& branch);

}  // namespace chrkanren
