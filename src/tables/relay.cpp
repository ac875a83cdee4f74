#include "tables/relay.hpp"

#include "tables/subgoal.hpp"

namespace chrkanren {

Relay* Relay::create(Branch& branch, Subgoal& source, Term read, Term recorded) {
  const Substitution& substitution = branch.substitution();
  Stack<Term, most_cells> variables;
  for (; read.is_pair(); read = read.cdr()) {
    if (variables.size() == most_cells || substitution.walk(read.car()).marks != nullptr) {
      return nullptr;
    }
    variables.push(read.car());
  }
  Stack<Cell, most_cells> cells;
  for (; recorded.is_pair(); recorded = recorded.cdr()) {
    if (cells.size() == most_cells) return nullptr;
    const Term value = substitution.resolve(recorded.car());
    if (value.known_ground() || value.shape() == Shape::atom) {
      cells.push({value.as_ground(), 0});
      continue;
    }
    const auto found = std::ranges::find(variables.items(), value);
    if (found == variables.items().end()) return nullptr;
    cells.push({{}, static_cast<std::size_t>(found - variables.items().begin())});
  }
  if (!branch.store().is_unused() && !branch.store().constraints().empty()) return nullptr;

  auto* relay =
      new (Heap::allocate(sizeof(Relay) + cells.items().size_bytes())) Relay(source, cells.size());
  std::ranges::copy(cells.items(), trailing<Cell>(relay));
  return relay;
}

bool Relay::pass_on(const Extensions& extensions, AnswerTable& target, CopyHasher& hasher) {
  const Terms answer = source_->answers[static_cast<Row>(unread_)];
  const auto is_plain = [&](Term value) {
    return value.known_ground() && !(extensions.any() && extensions.cover(Substitution(), value));
  };
  const Terms values = answer.subspan(1);
  if (!answer.front().is_nil() || !std::ranges::all_of(values, is_plain)) return false;
  ++unread_;
  std::array<Term, 1 + most_cells> row{Term::nil()};
  Term* next = &row[1];
  for (const Cell& cell : std::span(trailing<Cell>(this), width_)) {
    *next++ = cell.constant ? cell.constant : values[cell.place];
  }
  target.add_ground(Terms(row).first(1 + width_), hasher);
  return true;
}

}  // namespace chrkanren
