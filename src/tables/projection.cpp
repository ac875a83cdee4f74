#include "tables/projection.hpp"

#include "tables/outline.hpp"

namespace chrkanren {

bool Projection::Cells::add(Term resolved, Terms variables) {
  if (size_ == most_cells) return false;
  if (resolved.is_variable()) {
    const auto found = std::ranges::find(variables, resolved);
    places_[size_++] = static_cast<Place>(found - variables.begin());
    return found != variables.end();
  }
  if (!resolved.known_ground() && resolved.shape() != Shape::atom) return false;
  constants_[size_++] = resolved.as_ground();
  return true;
}

std::optional<Projection> Projection::of(Branch& branch, Terms read, Term recorded) {
  if (read.size() > most_cells) return std::nullopt;
  const Substitution& substitution = branch.substitution();
  Projection projection;
  std::array<Term, most_cells> terms;
  for (std::size_t i = 0; i < read.size(); ++i) {
    const Walked walked = substitution.walk(read[i]);
    terms[i] = walked.term;
    if (walked.suspensions != nullptr || !projection.expected_.add(walked.term, terms)) {
      return std::nullopt;
    }
    if (!walked.term.is_variable() && !is_structural(branch.unifier().extensions, walked.term)) {
      return std::nullopt;
    }
  }
  for (; recorded.is_pair(); recorded = recorded.cdr()) {
    if (!projection.answer_.add(substitution.resolve(recorded.car()), terms)) return std::nullopt;
  }
  if (branch.store().holds_any()) return std::nullopt;
  return projection;
}

Terms Projection::answer_from(Terms row, Buffer& buffer) const {
  for (std::size_t i = 0; i < expected_.size(); ++i) {
    if (!are_alike(expected_.value(i, row), row[i])) return {};
  }
  buffer[0] = Term::nil();
  for (std::size_t i = 0; i < answer_.size(); ++i) buffer[1 + i] = answer_.value(i, row);
  return Terms(buffer).first(1 + answer_.size());
}

}  // namespace chrkanren
