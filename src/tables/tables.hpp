// One query's tables, and the machine that fills them.
#pragma once

#include "search/search.hpp"
#include "tables/worklist.hpp"

namespace chrkanren {

struct Tabled {
  const Operator* body;  // a relation
  Preference preference;
  std::size_t compared;  // the argument that the preference is about
  // If it was made during a query, a thunk for the list of the Scheme values that it closes over.
  Term surroundings;

  const Instruction* start = nullptr;
  const Instruction* record = nullptr;
  const Instruction* read = nullptr;
  const Instruction* park = nullptr;
  const Instruction* hand_over = nullptr;
  const Instruction* give = nullptr;

  bool keeps_best() const { return preference != Preference::all; }
  bool compares(std::size_t argument) const { return keeps_best() && argument == compared; }
};

// Whether something depends on the branch's having no answer, so that it cannot leave its task.
inline bool decides_on_answers(const Branch& branch) {
  const Enclosure enclosure = branch.continuations.enclosure();
  return includes(enclosure, Enclosure::attempt) || includes(enclosure, Enclosure::exhaustive);
}

class Tables {
 public:
  static Tables& of(Branch& branch);
  explicit Tables(Branch& first_caller);

  // The subgoal for a call, and the list of the call's variables, which its answers give values to.
  struct Call {
    Subgoal* subgoal;
    Term variables;
  };
  Call call(Branch& caller, const Tabled& relation, Terms arguments);
  // Both return false if the branch should give way.
  bool record(Branch& branch, Subgoal& subgoal, Term variables);
  bool record(const Projection& projection, Subgoal& subgoal, std::span<const Terms> rows);

  // Whether a branch is part of some subgoal's search.
  bool is_running(const Branch& branch) const { return &branch == &machine_.branch; }
  // For such a branch, which wants more of `awaited`: it goes on as a task of its own,
  void park(Stream* branch, Subgoal& awaited);
  // or a relay does that for it,
  void hand_over(Stream* branch, Relay& relay);
  // or its whole task sleeps after this step.
  void block(Subgoal& awaited, Task::Wait wait);
  // For any other branch: works for a moment, or until the subgoal has news.
  void drive(Subgoal& subgoal);

  // Whether the branch may read the subgoal's answers before it is complete.
  bool may_read(const Branch& branch, const Subgoal& subgoal) const;

 private:
  // The calls of one relation. A logic variable that it closes over counts as one more argument.
  struct Calls {
    Vec<Term> captured;
    Variants keys;  // each followed by its subgoal
  };

  Calls& calls_of(Branch& caller, const Tabled& relation);
  Subgoal& begin(Branch& caller, const Tabled& relation, const Calls& calls, Terms key,
                 std::size_t variable_count);
  bool note_growth(Subgoal& subgoal, std::size_t before);
  void run(Task& task);
  void run_relay(Task& task);

  Machine machine_;
  Search search_;
  CopyHasher hasher_;
  Table<Term, Calls*> calls_;
  Task* running_ = nullptr;
  bool is_slice_over_ = false;
  Subgoal* blocked_on_ = nullptr;
  Task::Wait blocked_in_ = Task::Wait::attempt;
};

const Operator* make_tabled(const Tabled& description);
// What is left to do after a tail call in a table's body. Nothing for any other call, or if the
// branch has to be run step by step.
struct Recording {
  Subgoal* subgoal;
  Term variables;
};
std::optional<Recording> recording_after(const Branch& branch);
// For a branch that is about to read a table.
void read_on_from(std::size_t answer, Pause& reader);

}  // namespace chrkanren
