#include "term/traversal.hpp"

#include "limits/meter.hpp"
#include "term/address_set.hpp"
#include "term/host.hpp"

namespace chrkanren {

enum class Colour : std::uint8_t { unseen, on_path, finished };

namespace {

void require_acyclic(Term root, Table<Term, Colour>& colours) {
  struct Frame {
    Term term;
    std::size_t next_child;
  };
  Stack<Frame> path;
  const auto enter = [&](Term term) {
    if (!term.is_compound()) return;
    Colour& colour = colours[term];
    if (colour == Colour::on_path) raise_error("a circular term cannot be used in a query");
    if (colour == Colour::finished) return;
    colour = Colour::on_path;
    path.push({term, 0});
    if (colours.size() % Meter::poll_interval == 0) Meter::poll(0);
  };
  enter(root);
  while (!path.empty()) {
    Frame& frame = path.top();
    if (frame.next_child < frame.term.arity()) {
      enter(frame.term.child(frame.next_child++));
    } else {
      colours[path.pop().term] = Colour::finished;
    }
  }
}

}  // namespace

// Passing a few small shared terms again and again is cheaper than a table of every visit.
struct Visits::Census {
  AddressSet seen;
  std::size_t distinct = 0;
  std::size_t repeated = 0;

  bool is_mostly_repeats_with(Term term) {
    ++(seen.insert(term) ? distinct : repeated);
    return repeated > 8 * distinct;
  }
};

struct Visits::Memory {
  Table<TermPair, bool> seen;
  Table<Term, Colour> colours;
};

// Brent's method: a traversal that repeats itself soon returns to the latest landmark. Should it
// miss them all, it is caught once it has made more visits than the heap has pairs.
bool Visits::has_repeated(TermPair visit, bool polls) {
  if (visit == landmark_ || (polls && count_ > Heap::bytes_in_use() / sizeof(TermPair))) {
    return true;
  }
  if (count_ >= next_landmark_) {
    landmark_ = visit;
    next_landmark_ = count_ + count_ / 3;
  }
  return false;
}

bool Visits::check(TermPair visit) {
  const bool polls = count_ % Meter::poll_interval == 0;
  if (polls) Meter::poll(Meter::poll_interval);
  if (memory_ == nullptr) {
    if (census_ == nullptr) {
      if (!has_repeated(visit, polls)) {
        const std::size_t next_poll = (count_ / Meter::poll_interval + 1) * Meter::poll_interval;
        next_check_ = std::min(next_landmark_, next_poll);
        return true;
      }
      next_check_ = 0;
      census_ = make<Census>();
    }
    if (!census_->is_mostly_repeats_with(visit.left)) return true;
    memory_ = make<Memory>();
  }
  if (!std::exchange(memory_->seen[visit], true)) return true;
  require_acyclic(visit.left, memory_->colours);
  require_acyclic(visit.right, memory_->colours);
  return false;
}

}  // namespace chrkanren
