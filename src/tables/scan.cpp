// The code of a relation of facts. A call finds its rows, and then tries them one by one.
#include "machine/primitive.hpp"
#include "tables/facts.hpp"
#include "tables/tables.hpp"

namespace chrkanren {
namespace {

// After the arguments, the registers hold the row to try, the one after it, and the index.
struct Scan {
  Facts facts;
  const Instruction* try_row = nullptr;
  const Instruction* go_on = nullptr;
  const Instruction* record_on = nullptr;

  static Scan& of(const Instruction& step) { return data_of<Scan>(step); }
};

Term as_term(Row row) { return Term::fixnum(static_cast<Fixnum>(row)); }
Row row_in(Term term) { return static_cast<Row>(term.to_fixnum()); }
Term as_term(const Facts::Index* index) {
  return index != nullptr ? Term::object(index) : Term::nil();
}
const Facts::Index* index_in(Term term) {
  return term.is_immediate() ? nullptr : &data_in<const Facts::Index>(term);
}

const Instruction* scan_from(Branch& branch, const Instruction& step, Facts::Cursor cursor) {
  const Scan& scan = Scan::of(step);
  const auto width = static_cast<Slot>(owner_of(step).arity);
  const Row following = scan.facts.following(cursor);
  branch[width] = as_term(cursor.row);
  branch[width + 1] = as_term(following);
  branch[width + 2] = as_term(cursor.index);
  if (following == Row::none) return scan.try_row;
  return branch.ask({Request::Kind::fork, scan.try_row, scan.go_on});
}

// A tail call in a table's body records its rows as answers, with no branch for each.
const Instruction* record_from(Branch& branch, const Instruction& step, Facts::Cursor cursor) {
  Scan& scan = Scan::of(step);
  const auto width = static_cast<Slot>(owner_of(step).arity);
  const std::optional<Recording> recording = recording_after(branch);
  if (!recording || !scan.facts.has_only_structure(branch.query.program)) {
    return scan_from(branch, step, cursor);
  }
  Projection projection;
  if (!projection.plan(branch, branch.evaluator.registers.first(width), recording->variables)) {
    return scan_from(branch, step, cursor);
  }

  Tables& tables = Tables::of(branch);
  bool goes_on = true;
  for (; goes_on && cursor.row != Row::none; cursor.row = scan.facts.following(cursor)) {
    goes_on =
        tables.record(*recording->subgoal, projection.answer_from(scan.facts.row(cursor.row)));
  }
  const Instruction& next = cursor.row == Row::none ? fail_instruction : *scan.record_on;
  branch[width] = branch[width + 1] = as_term(cursor.row);
  branch[width + 2] = as_term(cursor.index);
  return goes_on ? &next : branch.give_way(next);
}

const Instruction* call_facts(Branch& branch, const Instruction& step) {
  Facts& facts = Scan::of(step).facts;
  const std::span<Term> arguments = branch.evaluator.registers.first(owner_of(step).arity);
  // Each row would otherwise look them up again.
  for (Term& argument : arguments) argument = branch.substitution().walk(argument).term;
  const Facts::Cursor cursor = facts.look_up(branch.unifier(), branch.query.program, arguments);
  if (cursor.row == Row::none) return &fail_instruction;
  return branch.query.tables != nullptr ? record_from(branch, step, cursor)
                                        : scan_from(branch, step, cursor);
}

Facts::Cursor saved_cursor(const Branch& branch, const Instruction& step) {
  const auto width = static_cast<Slot>(owner_of(step).arity);
  return {row_in(branch[width + 1]), index_in(branch[width + 2])};
}

const Instruction* go_on(Branch& branch, const Instruction& step) {
  if (!branch.pace.count_call()) return branch.give_way(step);
  return scan_from(branch, step, saved_cursor(branch, step));
}

const Instruction* record_on(Branch& branch, const Instruction& step) {
  return record_from(branch, step, saved_cursor(branch, step));
}

const Instruction* try_row(Branch& branch, const Instruction& step) {
  const auto width = static_cast<Slot>(owner_of(step).arity);
  const Terms row = Scan::of(step).facts.row(row_in(branch[width]));
  Unifier& unifier = branch.unifier();
  for (Slot i = 0; i < width; ++i) {
    if (branch[i] != row[i] && !unifier.unify(branch[i], row[i])) return &fail_instruction;
  }
  return concluding(true);
}

}  // namespace

const Operator* make_facts(Term name, std::size_t width, Term rows) {
  auto* relation = make<Operator>(Operator::Kind::primitive, name, width);
  auto* scan = new (Heap::allocate(sizeof(Scan))) Scan{Facts(name, width, rows)};
  const auto step = [&](Action action, std::size_t live) {
    return make_step(*relation, action, live, Term::object(scan), Timing::any_time);
  };
  relation->code = step(call_facts, width);
  scan->try_row = step(try_row, width + 1);
  scan->go_on = step(go_on, width + 3);
  scan->record_on = step(record_on, width + 3);
  return relation;
}

}  // namespace chrkanren
