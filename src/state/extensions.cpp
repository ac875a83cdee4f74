#include "state/extensions.hpp"

#include "state/congruence.hpp"

namespace chrkanren {
namespace {

template <class T>
std::span<const T> followed_by(std::span<const T> items, const T& last) {
  auto* longer = make<Vec<T>>(items.begin(), items.end());
  longer->push_back(last);
  return *longer;
}

bool any_matches(std::span<const Trigger> triggers, const Substitution& substitution, Term term) {
  return std::ranges::any_of(
      triggers, [&](const Trigger& trigger) { return trigger.matches(substitution, term); });
}

}  // namespace

void Extensions::add(const Trigger& trigger, bool other_side_is_open) {
  every_term_ = every_term_ || trigger.shape == Shape::variable;
  every_pair_ =
      every_pair_ || every_term_ || (trigger.shape == Shape::pair && !trigger.starts_with_atom);
  shapes_ |= every_term_ ? ~0U : bit(trigger.shape);
  const Term atom = trigger.shape == Shape::atom ? trigger.example : trigger.first_part();
  unique_atoms_ |= every_term_ || trigger.is_constant ? ~Word{0} : bit(atom);
  open_ = open_ || other_side_is_open;
  triggers_ = followed_by(triggers_, trigger);
}

void Extensions::add_bridge(const Bridge& bridge) { bridges_ = followed_by(bridges_, bridge); }

void Extensions::add_container(const Trigger& trigger) {
  has_plain_container_ |= trigger.shape != Shape::vector && trigger.shape != Shape::record;
  containers_ = followed_by(containers_, trigger);
}

[[gnu::noinline]] bool Extensions::search(const Substitution& substitution, Term term) const {
  return (shapes_ & bit(term.shape())) != 0 && any_matches(triggers_, substitution, term);
}

bool Extensions::cover_part(const Substitution& substitution, Term whole) const {
  const auto is_plain = [&](Walked part) { return !cover(substitution, part.term); };
  return any() && !for_each_subterm(substitution, whole, is_plain, [](Term) { return false; });
}

bool Extensions::search_containers(const Substitution& substitution, Term term) const {
  return any_matches(containers_, substitution, term);
}

[[gnu::noinline]] bool Extensions::search_pairs(Term first) const {
  return std::ranges::any_of(triggers_, [&](const Trigger& trigger) {
    return trigger.shape == Shape::pair && equal_atoms(trigger.first_part(), first);
  });
}

}  // namespace chrkanren
