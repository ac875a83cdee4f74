#include "tables/tables.hpp"

#include "machine/primitive.hpp"
#include "term/host.hpp"

namespace chrkanren {
namespace {

// Tables fill in small slices, so that they stay lazy and no task starves another.
constexpr Search::Strides strides{256, 24};
constexpr int steps_in_a_slice = 32;
constexpr int slices_in_a_turn = 4;

Search::Strides strides_for(const Query& query) {
  return query.program.uses(Technique::running_ahead) ? strides : Search::turn_by_turn;
}

}  // namespace

Tables& Tables::create(Branch& branch) { return *(branch.query.tables = make<Tables>(branch)); }

Tables::Tables(Branch& first_caller)
    : machine_(first_caller.query, State{Substitution(), {}}, first_caller.observer),
      search_(machine_, strides_for(first_caller.query)) {
  // A consumer shares continuations with the task that it has left.
  machine_.branch.continuations.keep_all();
}

Tables::Calls& Tables::calls_of(Branch& caller, const Tabled& relation) {
  if (Calls* const* known = calls_.find(Term::object(&relation))) return **known;
  Vec<Term> captured;
  if (relation.surroundings) {
    captured = Substitution().variables_of(caller.query.extent.ask(relation.surroundings, {}));
  }
  const std::size_t width =
      relation.body->arity + captured.size() - (relation.keeps_best() ? 1 : 0);
  return *(calls_[Term::object(&relation)] = make<Calls>(captured, Variants(width + 1)));
}

Tables::Call Tables::call(Branch& caller, const Tabled& relation, Terms arguments) {
  if (running_ != nullptr && !is_running(caller)) {
    raise_error("a rule on == calls the tabled relation ~a, so =/= cannot try it inside a table",
                relation.body->name);
  }
  Calls& calls = calls_of(caller, relation);
  Copier copier(caller);
  Stack<Term, 8> key;
  for (const Term variable : calls.captured) key.push(copier.copy(variable));
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (!relation.compares(i)) key.push(copier.copy(arguments[i]));
  }

  const Hash hash = RowHash::of(key.items());
  Row row = calls.keys.find(hash, [&](const Term* known) { return are_alike(key.items(), known); });
  if (row == Row::none) {
    const std::size_t count = copier.variables().size() + (relation.keeps_best() ? 1 : 0);
    key.push(Term::object(&begin(caller, relation, calls, key.items(), count)));
    row = calls.keys.add(hash, key.items());
  }
  auto& subgoal = data_in<Subgoal>(calls.keys[row].back());
  if (running_ != nullptr && !subgoal.is_complete && &subgoal != running_->owner) {
    Subgoal& owner = *running_->owner;
    Worklist::of(owner).absorb(Worklist::of(subgoal));
    if (!decides_on_answers(caller.continuations.enclosure())) {
      owner.dependencies = make<Dependency>(&subgoal, nullptr, owner.dependencies);
    }
  }
  // The compared argument is unified last, so the answer that is kept does not depend on it.
  const Term last = relation.keeps_best() ? list(arguments[relation.compared]) : Term::nil();
  return {&subgoal, list_of(copier.variables(), last)};
}

// The body starts with none of the caller's bindings or constraints.
Subgoal& Tables::begin(Branch& caller, const Tabled& relation, const Calls& calls, Terms key,
                       std::size_t variable_count) {
  Worklist* worklist =
      running_ != nullptr ? &Worklist::of(*running_->owner) : make<Worklist>(caller.query.program);
  // Names hold variables too, and come with rules on `==`.
  const bool is_ground =
      variable_count == 0 ||
      (!relation.keeps_best() && caller.unifier().extensions.any() && !has_unknowns(list_of(key)));
  auto* subgoal = make<Subgoal>(AnswerTable(relation.policy, variable_count), worklist,
                                caller.store().next_serial(), is_ground);

  // Scheme code in the body may hold any of the caller's variables, so those must stay as they are.
  caller.share();
  const Snapshot start{relation.start, nullptr, Continuations().top,
                       Bindings(caller.substitution().next_stamp()), caller.store().emptied()};
  // In a list, a key would lose the marks on its ground parts.
  Term* kept_key = Collected<Term>().allocate(key.size());
  std::ranges::copy(key, kept_key);
  const std::array registers{Term::object(subgoal), Term::object(kept_key),
                             list_of(calls.captured)};
  const BranchName name =
      caller.observer != nullptr ? caller.observer->new_name() : BranchName::root;
  worklist->start(*make<Task>(subgoal, Pause::of(start, registers, name)));
  return *subgoal;
}

bool Tables::record(Branch& branch, Subgoal& subgoal, Term variables) {
  return !subgoal.is_complete && note_answer(subgoal, subgoal.answers.add(branch, variables));
}

bool Tables::record(Subgoal& subgoal, Terms projected) {
  if (subgoal.is_complete) return false;
  Branch& branch = machine_.branch;
  const Row added = projected.empty()
                        ? Row::none
                        : subgoal.answers.add_ground(branch.unifier().extensions, projected);
  // There are only so many rows, so the table may as well take them all now.
  note_answer(subgoal, added);
  return branch.query.extent.spend_and_go_on();
}

// An endless table must not get far ahead of its readers, so it stops each time that it has grown
// by some fraction.
inline bool Tables::note_answer(Subgoal& subgoal, Row row) {
  if (row == Row::none) return true;
  Worklist::of(subgoal).note_answer(subgoal, row);
  if (subgoal.answers.keeps_best()) return true;
  const std::size_t size = subgoal.answers.size();
  const std::size_t stride = std::clamp<std::size_t>(std::bit_floor(size) / 16, 1, 1024);
  is_slice_over_ = is_slice_over_ || (size & (stride - 1)) == 0;
  return !is_slice_over_;
}

bool Tables::is_in_cycle(const Branch& branch, const Subgoal& subgoal) const {
  return is_running(branch) && running_->owner->leader == subgoal.leader &&
         !decides_on_answers(branch.continuations.enclosure());
}

void Tables::block(Subgoal& awaited, Task::Kind kind) {
  blocked_on_ = &awaited;
  blocked_as_ = kind;
  is_slice_over_ = true;
}

void Tables::drive(Subgoal& subgoal) {
  Extent& extent = machine_.branch.query.extent;
  const std::size_t known = subgoal.answers.size();
  for (int i = 0; i < slices_in_a_turn && extent.has_fuel(); ++i) {
    if (Task* task = Worklist::of(subgoal).take(subgoal)) run(*task);
    if (subgoal.is_complete || (subgoal.answers.size() > known && !subgoal.answers.keeps_best())) {
      return;
    }
  }
}

void Tables::run(Task& task) {
  const Extent& extent = machine_.branch.query.extent;
  running_ = &task;
  is_slice_over_ = false;
  machine_.branch.first_own_constraint = task.owner->first_constraint;
  search_.set_stream(task.stream);
  Search::Outcome outcome = Search::Outcome::suspended;
  search_.enter();
  // Only the search that drives this one may stop for a limit, so that it can go on later.
  for (int i = 0; i < steps_in_a_slice && extent.has_fuel() && !is_slice_over_ &&
                  outcome == Search::Outcome::suspended;
       ++i) {
    outcome = search_.step();
  }
  search_.leave();
  task.stream = search_.stream();
  running_ = nullptr;

  Worklist& worklist = Worklist::of(*task.owner);
  Subgoal* awaited = std::exchange(blocked_on_, nullptr);
  if (task.owner->is_complete) return;
  if (outcome == Search::Outcome::exhausted) return worklist.finish(task);
  if (awaited == nullptr || awaited->is_complete) return worklist.put_back(task);
  if (task.stream->kind != Stream::Kind::fork) return worklist.block(task, *awaited, blocked_as_);
  // The branches outside the test need not wait with it.
  while (task.stream->kind == Stream::Kind::fork) {
    const auto& fork = static_cast<const Fork&>(*task.stream);
    worklist.start(*make<Task>(task.owner, fork.next));
    task.stream = fork.last;
  }
  worklist.put_back(task);
}

bool has_unknowns(Term resolved) {
  return Substitution().scan(
             resolved, [](Walked) { return false; }, [](Term part) { return part.is_name(); }) ==
         Substitution::Scan::stopped;
}

}  // namespace chrkanren
