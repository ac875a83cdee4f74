#include "tables/answer_table.hpp"

#include "answer/order.hpp"
#include "tables/normal_form.hpp"
#include "term/host.hpp"

namespace chrkanren {
namespace {

using Sought = DiscriminationTree::Sought;

Term call_of(Term callee, Term arguments) {
  return Term::object(make<Goal>(Goal::Kind::call, callee, arguments));
}

}  // namespace

std::weak_ordering compare_by(Preference preference, Term a, Term b) {
  if (preference == Preference::greatest) std::swap(a, b);
  return a.is_fixnum() && b.is_fixnum() ? a.to_fixnum() <=> b.to_fixnum() : compare_terms(a, b);
}

Row AnswerTable::add(Branch& branch, Term variables) {
  Copier copier(branch);
  Stack<Term, 8> cells;
  cells.push(Term::nil());
  for (; variables.is_pair(); variables = variables.cdr()) cells.push(copier.copy(variables.car()));
  if (keeps_best() && !cells.top().known_ground()) {
    raise_error("~a gave an answer in which the argument to compare is not known", policy_.name);
  }
  const Term constraints = copier.constraints(Copier::Scope::whole_store);
  return constraints.is_nil() && copier.variables().empty()
             ? add_ground(branch.unifier().extensions, cells.items())
             : add_open(branch, cells.items(), constraints);
}

Row AnswerTable::add_ground(const Extensions& extensions, Terms cells) {
  const Terms key = cells.first(cells.size() - (keeps_best() ? 1 : 0));
  const Hash hash = RowHash::of(key.subspan(1));
  const Row known = rows_.find(hash, [key](const Term* row) { return are_alike(key, row); });
  if (!improves_on(cells, known) || is_subsumed(extensions, cells, known)) return Row::none;
  return enter(known, hash, cells);
}

Row AnswerTable::add_open(Branch& branch, std::span<Term> cells, Term constraints) {
  const Term form = normal_form(branch, key_of(cells).values, constraints);
  cells.front() = cons(form, constraints);
  const Hash hash = hash_resolved(form);
  const Row known = rows_.find(
      hash, [form](const Term* row) { return row->is_pair() && are_alike(row->car(), form); });
  if (!improves_on(cells, known) || is_subsumed(branch.unifier().extensions, cells, known)) {
    return Row::none;
  }
  if (!keeps_best()) {
    const Row row = rows_.add(hash, cells);
    if (constraints.is_pair()) return row;
    if (tree_ == nullptr) tree_ = make<Tree>();
    tree_->rows.add(key_of(cells).values, row);
    return row;
  }
  // An answer that has no solution must not hide a worse one.
  if (!Copy{.term = Term::nil(), .constraints = constraints}.may_be_solved(branch,
                                                                           policy_.solvable)) {
    return Row::none;
  }
  if (tree_ == nullptr) {
    tree_ = make<Tree>();
    for (std::uint32_t i = 0; i < size(); ++i) {
      tree_->rows.add(key_of(rows_[Row{i}]).values, Row{i});
    }
  }
  return enter(known, hash, cells);
}

inline bool AnswerTable::improves_on(Terms cells, Row known) {
  if (known == Row::none) return true;
  return keeps_best() &&
         std::is_lt(compare_by(policy_.preference, cells.back(), rows_[known].back()));
}

inline Row AnswerTable::enter(Row known, Hash hash, Terms cells) {
  if (known != Row::none) {
    rows_[known].back() = cells.back();
    return known;
  }
  const Row row = rows_.add(hash, cells);
  if (has_overlaps()) tree_->rows.add(key_of(cells).values, row);
  return row;
}

// A better answer subsumes its instances. One that is as good does so if neither has constraints.
inline bool AnswerTable::is_subsumed(const Extensions& extensions, Terms cells, Row itself) {
  if (tree_ == nullptr) return false;
  const Answer special = key_of(cells);
  const auto subsumes_it = [&](Row row) {
    const Answer general = key_of(rows_[row]);
    const std::weak_ordering order =
        keeps_best() ? compare_by(policy_.preference, rows_[row].back(), cells.back())
                     : std::weak_ordering::equivalent;
    const bool are_plain = general.constraints.is_nil() && special.constraints.is_nil();
    return row != itself && (std::is_lt(order) || (std::is_eq(order) && are_plain)) &&
           subsumes(extensions, general, special);
  };
  return std::ranges::any_of(tree_->rows.candidates(special.values, Sought::generalizations),
                             subsumes_it);
}

bool AnswerTable::is_unconditional(Row answer) {
  const Answer said = key_of(rows_[answer]);
  Position next = 0;
  return said.constraints.is_nil() && std::ranges::all_of(said.values, [&](Term value) {
           return value.is_variable() && value.variable().position() == next++;
         });
}

void AnswerTable::close() {
  rows_.close();
  if (!keeps_best()) tree_ = nullptr;
}

bool AnswerTable::give(Branch& branch, Row answer, Term variables) {
  const Terms row = rows_[answer];
  Instance instance(branch);
  if (row.front().is_pair() && !instance.impose(row.front().cdr())) return false;
  for (const Term value : row.subspan(1)) {
    if (!branch.unifier().unify(variables.car(), instance.of(value))) return false;
    variables = variables.cdr();
  }
  return true;
}

Term AnswerTable::exclusions(Branch& branch, Row answer, Term variables) {
  const Extensions& extensions = branch.unifier().extensions;
  const Terms cells = rows_[answer];
  if (is_subsumed(extensions, cells, answer)) return value_of(Builtin::fail);
  Vec<Term> terms = items_of(variables);
  terms.pop_back();
  ListBuilder goals;
  for (const Row rival : tree_->rows.candidates(key_of(cells).values, Sought::unifiable)) {
    if (!improves_on(rows_[rival], answer)) continue;
    const std::optional<TermPair> sides =
        instance_condition(extensions, branch.substitution(), key_of(rows_[rival]), terms);
    goals.add(sides ? call_of(value_of(Builtin::disunify), list(sides->left, sides->right))
                    : call_of(policy_.unbeaten,
                              list(policy_.name, restricted_by(key_of(rows_[rival]), terms),
                                   copy_of(rival))));
  }
  return call_of(value_of(Builtin::conj), goals.end_with(Term::nil()));
}

// Always the same object, so that a constraint that holds it can be seen to be a repeat.
Term AnswerTable::copy_of(Row answer) {
  Term& copy = tree_->copies[number_of(answer) + 1];
  if (!copy) {
    const Answer key = key_of(rows_[answer]);
    copy = Term::object(make<Copy>(tag_of<Copy>, restricted_by(key, key.values), key.constraints))
               .as_ground();
  }
  return copy;
}

}  // namespace chrkanren
