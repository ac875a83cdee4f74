// The code of a tabled relation. A call finds its subgoal, and then reads the answers one by one.
#include "machine/primitive.hpp"
#include "search/depth_first.hpp"
#include "tables/blocked.hpp"
#include "tables/tables.hpp"

namespace chrkanren {
namespace {

// The registers, once the call has been made.
constexpr Slot subgoal_slot = 0;
constexpr Slot variables_slot = 1;
constexpr Slot bookmark_slot = 2;
constexpr Slot answer_slot = 3;
// Those of a new subgoal's first branch.
constexpr Slot key_slot = 1;
constexpr Slot captured_slot = 2;

const Tabled& relation_of(const Instruction& step) { return data_of<Tabled>(step); }
Subgoal& subgoal_of(const Branch& branch) { return data_in<Subgoal>(branch[subgoal_slot]); }

// How far a branch has read: in the table's rows, or in the log of its releases.
struct Bookmark {
  std::size_t unread = 0;
  bool is_in_log = false;

  static Bookmark in(Term place) {
    return {static_cast<std::size_t>(place.to_fixnum()) / 2, (place.to_fixnum() & 1) != 0};
  }
  Term as_term() const {
    return Term::fixnum(static_cast<Fixnum>(2 * unread + (is_in_log ? 1 : 0)));
  }

  // The best answers are final only when the table is complete.
  std::size_t end(const Subgoal& subgoal) const {
    if (is_in_log) return subgoal.releases->log.size();
    return subgoal.is_complete || !subgoal.answers.keeps_best() ? subgoal.answers.size() : 0;
  }
  bool must_wait(const Subgoal& subgoal) const {
    return !subgoal.is_complete && unread == end(subgoal);
  }
};

const Instruction* record(Branch& branch, const Instruction& /*step*/) {
  const bool goes_on =
      Tables::of(branch).record(branch, subgoal_of(branch), branch[variables_slot]);
  return goes_on ? &fail_instruction : branch.give_way(fail_instruction);
}

const Instruction* call_table(Branch& branch, const Instruction& step) {
  const Tabled& relation = relation_of(step);
  const Terms arguments = branch.evaluator.registers.first(relation.body->arity);
  const auto [subgoal, variables] = Tables::of(branch).call(branch, relation, arguments);
  branch[subgoal_slot] = Term::object(subgoal);
  branch[variables_slot] = variables;
  branch[bookmark_slot] = Bookmark().as_term();
  return subgoal->is_complete ? relation.read : branch.ask({Request::Kind::detach, relation.read});
}

const Instruction* start(Branch& branch, const Instruction& step) {
  const Tabled& relation = relation_of(step);
  Link& body = branch.query.linker.link(*relation.body);
  const std::span<Term> arguments = branch.spare_registers(body.register_count);
  Instance instance(branch);
  const Term* key = &data_in<const Term>(branch[key_slot]);
  for (Term rest = branch[captured_slot]; rest.is_pair(); rest = rest.cdr()) {
    const Term variable = branch.substitution().walk(rest.car()).term;
    const Term value = instance.of(*key++);
    if (variable.is_variable()) branch.substitution().bind(variable.variable(), value);
  }
  Term last = Term::nil();
  for (std::size_t i = 0; i < relation.body->arity; ++i) {
    const bool is_compared = relation.compares(i);
    arguments[i] = is_compared ? capture(branch.substitution().fresh()) : instance.of(*key++);
    if (is_compared) last = list(arguments[i]);
  }
  branch[variables_slot] = list_of(instance.variables(), last);
  branch.push(*relation.record, 1);
  branch.swap_registers();
  branch.evaluator.link = &body;
  return body.code;
}

// There is nothing to read yet.
const Instruction* wait(Branch& branch, const Tabled& relation, Bookmark bookmark) {
  Tables& tables = Tables::of(branch);
  Subgoal& subgoal = subgoal_of(branch);
  if (!tables.is_running(branch)) {
    tables.drive(subgoal);
    return branch.give_way(*relation.read);
  }
  const Enclosure enclosure = branch.continuations.enclosure();
  if (decides_on_answers(enclosure)) {
    tables.block(subgoal, includes(enclosure, Enclosure::exhaustive) ? Task::Kind::aggregate
                                                                     : Task::Kind::test);
    return branch.give_way(*relation.read);
  }
  if (!relation.keeps_best() || bookmark.is_in_log || !tables.is_in_cycle(branch, subgoal)) {
    return branch.ask({Request::Kind::detach, relation.suspend});
  }
  Worklist::of(subgoal).open_releases(subgoal);
  branch[bookmark_slot] = Bookmark{0, true}.as_term();
  return relation.read;
}

const Instruction* suspend(Branch& branch, const Instruction& step) {
  const Tabled& relation = relation_of(step);
  const Bookmark bookmark = Bookmark::in(branch[bookmark_slot]);
  if (!bookmark.must_wait(subgoal_of(branch))) return relation.read;
  branch.share();
  const bool is_depth_first = includes(branch.continuations.enclosure(), Enclosure::depth_first);
  Tables::of(branch).suspend(is_depth_first ? DepthFirst::create(branch, *relation.read)
                                            : Pause::of(branch, *relation.read, 0),
                             subgoal_of(branch), bookmark.is_in_log || !relation.keeps_best());
  return &fail_instruction;
}

// A tail call in a table's body records the ground answers that it reads, with no branch for each.
// Returns false if the branch should give way.
bool project(Branch& branch, Subgoal& source, Recording recording, Bookmark& bookmark) {
  Stack<Term, 8> variables;
  for (Term rest = branch[variables_slot]; rest.is_pair(); rest = rest.cdr()) {
    variables.push(rest.car());
  }
  Projection projection;
  if (!projection.plan(branch, variables.items(), recording.variables)) return true;
  const Extensions& extensions = branch.unifier().extensions;
  const auto has_rules = [&](Term value) { return extensions.cover(Substitution(), value); };
  while (bookmark.unread < source.answers.size()) {
    const Terms cells = source.answers[static_cast<Row>(bookmark.unread)];
    if (!cells.front().is_nil()) break;
    if (extensions.any() && std::ranges::any_of(cells.subspan(1), has_rules)) break;
    ++bookmark.unread;
    if (!Tables::of(branch).record(*recording.subgoal, projection.answer_from(cells.subspan(1)))) {
      return false;
    }
  }
  return true;
}

const Instruction* read(Branch& branch, const Instruction& step) {
  if (!branch.pace.count_call()) return branch.give_way(step);
  const Tabled& relation = relation_of(step);
  Subgoal& subgoal = subgoal_of(branch);
  Bookmark bookmark = Bookmark::in(branch[bookmark_slot]);
  if (bookmark.is_in_log) {
    const Releases& releases = *subgoal.releases;
    while (bookmark.unread < releases.log.size() &&
           releases.places[number_of(releases.log[bookmark.unread])] != bookmark.unread) {
      ++bookmark.unread;
    }
    branch[bookmark_slot] = bookmark.as_term();
  } else if (!relation.keeps_best() && bookmark.unread < subgoal.answers.size()) {
    if (const std::optional<Recording> recording = recording_after(branch)) {
      const bool goes_on = project(branch, subgoal, *recording, bookmark);
      branch[bookmark_slot] = bookmark.as_term();
      if (!goes_on) return branch.give_way(step);
    }
  }
  const std::size_t end = bookmark.end(subgoal);
  if (bookmark.unread == end) {
    return subgoal.is_complete ? &fail_instruction : wait(branch, relation, bookmark);
  }
  const std::size_t row =
      bookmark.is_in_log ? number_of(subgoal.releases->log[bookmark.unread]) : bookmark.unread;
  branch[answer_slot] = Term::fixnum(static_cast<Fixnum>(row));
  ++bookmark.unread;
  branch[bookmark_slot] = bookmark.as_term();
  if (bookmark.unread == end && subgoal.is_complete) return relation.give;
  return branch.ask({Request::Kind::fork, relation.give, relation.read});
}

Row answer_of(const Branch& branch) { return static_cast<Row>(branch[answer_slot].to_fixnum()); }

const Instruction* give(Branch& branch, const Instruction& step) {
  AnswerTable& answers = subgoal_of(branch).answers;
  if (answers.has_overlaps() && !Bookmark::in(branch[bookmark_slot]).is_in_log) {
    branch.push(*relation_of(step).exclude, 1);
  }
  return concluding(answers.give(branch, answer_of(branch), branch[variables_slot]));
}

const Instruction* exclude(Branch& branch, const Instruction& /*step*/) {
  return about_to_run(branch, subgoal_of(branch).answers.exclusions(branch, answer_of(branch),
                                                                    branch[variables_slot]));
}

}  // namespace

const Operator* make_tabled(const Tabled& description) {
  const Operator& body = *description.body;
  auto* tabled = make<Operator>(Operator::Kind::primitive, body.name, body.arity);
  auto* relation = make<Tabled>(description);
  tabled->code = make_step(*tabled, call_table, body.arity, Term::object(relation));
  // After the call the registers hold no arguments, so a view of the search must show none.
  const auto* working = make<Operator>(Operator::Kind::primitive, body.name, 0U);
  const auto step = [&](Action action, std::size_t live) {
    return make_step(*working, action, live, Term::object(relation));
  };
  relation->start = step(start, captured_slot + 1);
  relation->record = step(record, variables_slot + 1);
  relation->read = step(read, bookmark_slot + 1);
  relation->suspend = step(suspend, bookmark_slot + 1);
  relation->give = step(give, answer_slot + 1);
  relation->exclude = step(exclude, answer_slot + 1);
  return tabled;
}

std::optional<Recording> recording_after(const Branch& branch) {
  const Continuation& next = *branch.continuations.top;
  if (next.kind != Continuation::Kind::code || !performs(*next.code.instruction, record) ||
      !branch.query.program.uses(Technique::projections) || !branch.may_switch ||
      branch.observer != nullptr) {
    return std::nullopt;
  }
  const Term* saved = trailing<const Term>(&next);
  return Recording{&data_in<Subgoal>(saved[subgoal_slot]), saved[variables_slot]};
}

Subgoal* blocker_of(const Snapshot& branch) {
  if (!performs(*branch.instruction, read) || !decides_on_answers(branch.continuation->enclosure)) {
    return nullptr;
  }
  auto& subgoal = data_in<Subgoal>(branch.registers()[subgoal_slot]);
  return Bookmark::in(branch.registers()[bookmark_slot]).must_wait(subgoal) ? &subgoal : nullptr;
}

}  // namespace chrkanren
