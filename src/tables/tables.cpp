#include "tables/tables.hpp"

#include "machine/primitive.hpp"
#include "term/host.hpp"

namespace chrkanren {
namespace {

// Tables fill in small slices, so that they stay lazy and no task starves another.
constexpr Search::Strides strides{256, 24};
constexpr int steps_in_a_slice = 32;
constexpr int steps_in_a_turn = 4 * steps_in_a_slice;
constexpr int answers_in_a_step = 256;  // of a relay

Search::Strides strides_for(const Query& query) {
  return query.program.is_optimized() ? strides : Search::turn_by_turn;
}

}  // namespace

Tables& Tables::of(Branch& branch) {
  Tables*& tables = branch.query.tables;
  if (tables == nullptr) tables = make<Tables>(branch);
  return *tables;
}

Tables::Tables(Branch& first_caller)
    : machine_(first_caller.query, State{Substitution(), {}}, first_caller.observer),
      search_(machine_, strides_for(first_caller.query)) {
  // A parked branch shares continuations with the task that it has left.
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
  return *(calls_[Term::object(&relation)] = make<Calls>(captured, Variants(width, width + 1)));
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

  Row& row = calls.keys.find(hasher_.hash_row(key.items()), key.items());
  if (row == Row::none) {
    const std::size_t count = copier.variables().size() + (relation.keeps_best() ? 1 : 0);
    key.push(Term::object(&begin(caller, relation, calls, key.items(), count)));
    row = calls.keys.add(key.items());
  }
  auto& subgoal = data_in<Subgoal>(calls.keys[row].back());
  if (running_ != nullptr && !subgoal.is_complete) {
    Worklist::of(*running_->owner).absorb(Worklist::of(subgoal));
  }
  // The compared argument is unified last, so the answer that is kept does not depend on it.
  const Term last = relation.keeps_best() ? list(arguments[relation.compared]) : Term::nil();
  return {&subgoal, list_of(copier.variables(), last)};
}

// The body starts with none of the caller's bindings or constraints.
Subgoal& Tables::begin(Branch& caller, const Tabled& relation, const Calls& calls, Terms key,
                       std::size_t variable_count) {
  Worklist* worklist = running_ != nullptr ? &Worklist::of(*running_->owner) : make<Worklist>();
  auto* subgoal =
      make<Subgoal>(AnswerTable(relation.body->name, relation.preference, variable_count), worklist,
                    caller.store().next_serial());
  worklist->add(*subgoal);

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
  const std::size_t before = subgoal.answers.size();
  subgoal.answers.add(branch, variables, hasher_);
  return note_growth(subgoal, before);
}

bool Tables::record(const Projection& projection, Subgoal& subgoal, std::span<const Terms> rows) {
  const std::size_t before = subgoal.answers.size();
  for (const Terms row : rows) projection.record(row, subgoal.answers, hasher_);
  return note_growth(subgoal, before);
}

// An endless table must not get far ahead of its readers, so it stops each time that it has grown
// by some fraction.
bool Tables::note_growth(Subgoal& subgoal, std::size_t before) {
  const std::size_t size = subgoal.answers.size();
  if (size == before) return true;
  Worklist::of(subgoal).note_answer(subgoal);
  const std::size_t stride = std::clamp<std::size_t>(std::bit_floor(size) / 16, 1, 1024);
  is_slice_over_ = (size ^ before) >= stride;
  return !is_slice_over_;
}

bool Tables::may_read(const Branch& branch, const Subgoal& subgoal) const {
  if (subgoal.is_complete || !subgoal.answers.keeps_best()) return true;
  return is_running(branch) && running_->owner->group == subgoal.group &&
         !decides_on_answers(branch);
}

void Tables::park(Stream* branch, Subgoal& awaited) {
  Worklist::of(awaited).park(*make<Task>(running_->owner, branch), awaited);
}

void Tables::hand_over(Stream* branch, Relay& relay) {
  Task& task = *make<Task>(running_->owner, branch, &relay);
  Worklist& worklist = Worklist::of(*task.owner);
  if (relay.source().answers.size() > 0) return worklist.start(task);
  worklist.park(task, relay.source());
}

void Tables::block(Subgoal& awaited, Task::Wait wait) {
  blocked_on_ = &awaited;
  blocked_in_ = wait;
  is_slice_over_ = true;
}

void Tables::drive(Subgoal& subgoal) {
  const Extent& extent = machine_.branch.query.extent;
  const std::size_t known = subgoal.answers.size();
  for (int steps = 0; steps < steps_in_a_turn && extent.has_fuel();) {
    Task* task = Worklist::of(subgoal).take();
    const bool is_relay = task != nullptr && task->relay != nullptr;
    steps += is_relay ? 1 : steps_in_a_slice;
    if (is_relay) {
      run_relay(*task);
    } else if (task != nullptr) {
      run(*task);
    }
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
  const bool has_news = task.owner->answers.settle();
  if (has_news) worklist.note_answer(*task.owner);
  if (outcome == Search::Outcome::exhausted) return worklist.finish(task);
  if (awaited == nullptr || (has_news && awaited == task.owner)) return worklist.put_back(task);
  worklist.put_to_sleep(task, *awaited, blocked_in_);
}

void Tables::run_relay(Task& task) {
  Relay& relay = *task.relay;
  Subgoal& source = relay.source();
  AnswerTable& target = task.owner->answers;
  Worklist& worklist = Worklist::of(*task.owner);
  for (int i = 0; i < answers_in_a_step && relay.unread() < source.answers.size(); ++i) {
    machine_.branch.query.extent.spend();
    const std::size_t before = target.size();
    if (!relay.pass_on(machine_.branch.unifier().extensions, target, hasher_)) {
      read_on_from(relay.unread(), static_cast<Pause&>(*task.stream));
      task.relay = nullptr;
      break;
    }
    if (!note_growth(*task.owner, before)) break;
  }
  if (target.settle()) worklist.note_answer(*task.owner);
  if (relay.unread() < source.answers.size()) return worklist.put_back(task);
  if (!source.is_complete) worklist.park(task, source);
  worklist.finish(task);
}

}  // namespace chrkanren
