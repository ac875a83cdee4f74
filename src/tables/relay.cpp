#include "tables/relay.hpp"

#include "tables/subgoal.hpp"

namespace chrkanren {

bool Relay::pass_on(const Extensions& extensions, AnswerTable& target, CopyHasher& hasher) {
  const Terms answer = source_->answers[static_cast<Row>(unread_)];
  const auto is_plain = [&](Term value) {
    return value.known_ground() && !(extensions.any() && extensions.cover(Substitution(), value));
  };
  const Terms values = answer.subspan(1);
  if (!answer.front().is_nil() || !std::ranges::all_of(values, is_plain)) return false;
  ++unread_;
  projection_.record(values, target, hasher);
  return true;
}

}  // namespace chrkanren
