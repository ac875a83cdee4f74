// Works a stream out for many turns at once.
//
// Step by step, each turn walks down from the root to another cold branch. But if s only suspends
// for its next n turns, it is the same stream as n suspensions followed by what it has then become.
// So a fork can give each side its share of n turns in one go, while that side is in the cache.
// Whatever someone could notice, such as a call into Scheme, is left for `step` to do in its turn.
#pragma once

#include "search/descent.hpp"

namespace chrkanren {

class Lookahead {
 public:
  Lookahead(Machine& machine, bool is_enabled)
      : machine_(machine), due_(is_enabled ? first_due : std::numeric_limits<Steps>::max()) {}

  // Counts one step, and says whether to call `skip_turns` before it.
  bool is_due() { return ++now_ >= due_; }
  // Takes the next turns of the whole stream, as far as they only suspend.
  void skip_turns(Descent& path);

 private:
  static constexpr Steps first_due = 256;

  // What a stream does after its delay, if that is too short.
  struct Next {
    enum class Kind : std::uint8_t { unknown, nothing, answer };
    Kind kind = Kind::unknown;
    Level level = 0;  // of the continuation that has the answer
  };

  Next extend(Stream*& stream, Delay turns, Level shared, unsigned depth);
  Next share_turns(Fork& fork, Delay turns, unsigned depth);
  Stream* lift(Fork& outermost, Level level, Delay turns);
  Stream* run(const Instruction* next, Delay late, Delay turns, Level shared);

  Machine& machine_;
  // In turns of the whole stream.
  Steps now_ = 0;
  Steps due_;
  Steps horizon_ = 0;
  Steps patience_ = 0;
  Steps work_left_ = 0;
};

}  // namespace chrkanren
