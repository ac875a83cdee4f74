// The code of a tabled relation. A call finds its subgoal, and then reads the answers one by one.
#include "machine/primitive.hpp"
#include "search/depth_first.hpp"
#include "tables/tables.hpp"

namespace chrkanren {
namespace {

// The registers, once the call has been made.
constexpr Slot subgoal_slot = 0;
constexpr Slot variables_slot = 1;
constexpr Slot unread_slot = 2;
constexpr Slot answer_slot = 3;
// Those of a new subgoal's first branch.
constexpr Slot key_slot = 1;
constexpr Slot captured_slot = 2;

const Tabled& relation_of(const Instruction& step) { return data_of<Tabled>(step); }
Subgoal& subgoal_of(const Branch& branch) { return data_in<Subgoal>(branch[subgoal_slot]); }

const Instruction* record(Branch& branch, const Instruction& /*step*/) {
  const bool goes_on =
      Tables::of(branch).record(branch, subgoal_of(branch), branch[variables_slot]);
  return goes_on ? &fail_instruction : branch.give_way(fail_instruction);
}

// Whether this is a tail call in some table's body, with enough to read to be worth a relay.
bool wants_relay(const Branch& branch, const Subgoal& subgoal) {
  constexpr std::size_t few_answers = 4;
  return recording_after(branch) &&
         !(subgoal.is_complete && subgoal.answers.size() <= few_answers) &&
         !subgoal.answers.keeps_best();
}

const Instruction* hand_over(Branch& branch, const Instruction& step) {
  const Instruction& read = *relation_of(step).read;
  const std::optional<Recording> recording = recording_after(branch);
  if (!recording) return &read;
  const std::optional<Projection> projection =
      Projection::of(branch, items_of(branch[variables_slot]), recording->variables);
  if (!projection) return &read;
  branch.share();
  Tables::of(branch).hand_over(Pause::of(branch, read, 0),
                               *make<Relay>(subgoal_of(branch), *projection));
  return &fail_instruction;
}

const Instruction* call_table(Branch& branch, const Instruction& step) {
  const Tabled& relation = relation_of(step);
  const Terms arguments = branch.evaluator.registers.first(relation.body->arity);
  const auto [subgoal, variables] = Tables::of(branch).call(branch, relation, arguments);
  branch[subgoal_slot] = Term::object(subgoal);
  branch[variables_slot] = variables;
  branch[unread_slot] = Term::fixnum(0);
  if (wants_relay(branch, *subgoal)) return relation.hand_over;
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
const Instruction* wait(Branch& branch, const Tabled& relation) {
  Tables& tables = Tables::of(branch);
  Subgoal& subgoal = subgoal_of(branch);
  if (!tables.is_running(branch)) {
    tables.drive(subgoal);
    return branch.give_way(*relation.read);
  }
  if (!decides_on_answers(branch)) return branch.ask({Request::Kind::detach, relation.park});
  const bool is_exhaustive = includes(branch.continuations.enclosure(), Enclosure::exhaustive);
  tables.block(subgoal, is_exhaustive ? Task::Wait::exhaustive : Task::Wait::attempt);
  return branch.give_way(*relation.read);
}

const Instruction* park(Branch& branch, const Instruction& step) {
  const Instruction& read = *relation_of(step).read;
  branch.share();
  const bool is_depth_first = includes(branch.continuations.enclosure(), Enclosure::depth_first);
  Tables::of(branch).park(
      is_depth_first ? DepthFirst::create(branch, read) : Pause::of(branch, read, 0),
      subgoal_of(branch));
  return &fail_instruction;
}

const Instruction* read(Branch& branch, const Instruction& step) {
  if (!branch.pace.count_call()) return branch.give_way(step);
  const Tabled& relation = relation_of(step);
  const Subgoal& subgoal = subgoal_of(branch);
  const auto unread = static_cast<std::size_t>(branch[unread_slot].to_fixnum());
  const std::size_t known = subgoal.answers.size();
  if (unread == known || !Tables::of(branch).may_read(branch, subgoal)) {
    return subgoal.is_complete ? &fail_instruction : wait(branch, relation);
  }
  branch[answer_slot] = branch[unread_slot];
  branch[unread_slot] = Term::fixnum(static_cast<Fixnum>(unread + 1));
  if (unread + 1 == known && subgoal.is_complete) return relation.give;
  return branch.ask({Request::Kind::fork, relation.give, relation.read});
}

const Instruction* give(Branch& branch, const Instruction& /*step*/) {
  const auto answer = static_cast<Row>(branch[answer_slot].to_fixnum());
  return concluding(subgoal_of(branch).answers.give(branch, answer, branch[variables_slot]));
}

}  // namespace

const Operator* make_tabled(const Tabled& description) {
  const Operator& body = *description.body;
  auto* tabled = make<Operator>(Operator::Kind::primitive, body.name, body.arity);
  auto* relation = make<Tabled>(description);
  const auto step = [&](Action action, std::size_t live) {
    return make_step(*tabled, action, live, Term::object(relation));
  };
  tabled->code = step(call_table, body.arity);
  relation->start = step(start, captured_slot + 1);
  relation->record = step(record, variables_slot + 1);
  relation->read = step(read, unread_slot + 1);
  relation->park = step(park, unread_slot + 1);
  relation->hand_over = step(hand_over, unread_slot + 1);
  relation->give = step(give, answer_slot + 1);
  return tabled;
}

std::optional<Recording> recording_after(const Branch& branch) {
  const Continuation& next = *branch.continuations.top;
  if (next.kind != Continuation::Kind::code || next.code.instruction->perform != record ||
      !branch.may_switch || branch.observer != nullptr) {
    return std::nullopt;
  }
  const Term* saved = trailing<const Term>(&next);
  return Recording{&data_in<Subgoal>(saved[subgoal_slot]), saved[variables_slot]};
}

void read_on_from(std::size_t answer, Pause& reader) {
  trailing<Term>(&reader)[unread_slot] = Term::fixnum(static_cast<Fixnum>(answer));
}

}  // namespace chrkanren
