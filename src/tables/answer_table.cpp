#include "tables/answer_table.hpp"

#include "answer/order.hpp"
#include "term/host.hpp"

namespace chrkanren {
namespace {

constexpr std::size_t large = 4096;
constexpr std::size_t most_waiting = 8;

Term in_fixed_order(Term constraints, CopyHasher& hasher) {
  if (!constraints.is_pair() || !constraints.cdr().is_pair()) return constraints;
  Vec<std::pair<Hash, Term>> hashed;
  for (const Term each : items_of(constraints)) hashed.emplace_back(hasher.hash(each), each);
  std::ranges::sort(hashed, {}, &std::pair<Hash, Term>::first);
  ListBuilder sorted;
  for (const auto& [hash, each] : hashed) sorted.add(each);
  return sorted.end_with(Term::nil());
}

}  // namespace

AnswerTable::AnswerTable(Term relation, Preference preference, std::size_t variable_count)
    : relation_(relation),
      preference_(preference),
      rows_(keeps_best() ? variable_count : 1 + variable_count, 1 + variable_count) {}

void AnswerTable::add(Branch& branch, Term variables, CopyHasher& hasher) {
  Copier copier(branch);
  Stack<Term, 8> cells;
  cells.push(Term::nil());
  for (; variables.is_pair(); variables = variables.cdr()) cells.push(copier.copy(variables.car()));
  if (keeps_best() && !cells.top().known_ground()) {
    raise_error("~a gave an answer in which the argument to compare is not known", relation_);
  }
  const std::span<Term> row = cells.items();
  const Term constraints = copier.constraints(Copier::Scope::whole_store);
  if (constraints.is_nil() && copier.variables().empty()) return add_ground(row, hasher);
  row.front() = in_fixed_order(constraints, hasher);

  const bool is_plain = constraints.is_nil() && !keeps_best();
  if (is_plain && general_ != nullptr && general_->cover(row.subspan(1))) return;

  settle();
  if (!enter(hasher.hash_row(rows_.key_of(row)), row)) return;
  if (constraints.is_pair()) as_posted_[row.front()] = constraints;
  // A rule on `==` may refuse to bind a variable, and then an instance is not implied.
  const auto has_rules = [&](Term value) {
    return !value.known_ground() && branch.unifier().extensions.cover_part(Substitution(), value);
  };
  if (is_plain && std::ranges::none_of(row, has_rules)) {
    if (general_ == nullptr) general_ = make<Generalizations>();
    general_->add(row.subspan(1));
  }
}

void AnswerTable::add_ground(Terms row, CopyHasher& hasher) {
  if (general_ != nullptr && general_->cover(row.subspan(1))) return;
  const Hash hash = hasher.hash_row(rows_.key_of(row));
  if (size() < large) {
    enter(hash, row);
    return;
  }
  if (waiting_ == nullptr) waiting_ = make<Waiting>();
  rows_.prefetch(hash);
  waiting_->hashes.push_back(hash);
  for (const Term cell : row) waiting_->cells.push_back(cell);
  if (waiting_->hashes.size() == most_waiting) settle();
}

bool AnswerTable::settle() {
  if (waiting_ == nullptr) return false;
  const std::size_t before = size();
  for (const Hash hash : waiting_->hashes) rows_.prefetch_row(hash);
  Terms cells = waiting_->cells;
  for (const Hash hash : waiting_->hashes) {
    enter(hash, cells.first(rows_.width()));
    cells = cells.subspan(rows_.width());
  }
  waiting_->hashes.clear();
  waiting_->cells.clear();
  return size() > before;
}

bool AnswerTable::enter(Hash hash, Terms row) {
  Row& latest = rows_.find(hash, rows_.key_of(row));
  if (latest != Row::none) {
    if (!keeps_best() || !is_better(row.back(), rows_[latest].back())) return false;
    rows_[latest].front() = Term();
  }
  latest = rows_.add(row);
  return true;
}

bool AnswerTable::is_better(Term value, Term old) const {
  const std::weak_ordering order = compare_terms(value, old);
  return preference_ == Preference::least ? std::is_lt(order) : std::is_gt(order);
}

bool AnswerTable::give(Branch& branch, Row answer, Term variables) {
  const Terms row = rows_[answer];
  if (!row.front()) return false;
  Instance instance(branch);
  if (row.front().is_pair() && !instance.impose(*as_posted_.find(row.front()))) return false;
  for (const Term value : row.subspan(1)) {
    if (!branch.unifier().unify(variables.car(), instance.of(value))) return false;
    variables = variables.cdr();
  }
  return true;
}

}  // namespace chrkanren
