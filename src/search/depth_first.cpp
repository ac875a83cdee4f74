#include "search/depth_first.hpp"

namespace chrkanren {

Stream* DepthFirst::create(Branch& branch, const Instruction& next) {
  return make<DepthFirst>(Pause::of(branch, next, 0));
}

Stream* DepthFirst::take_turn(Machine& machine) {
  Branch& branch = machine.branch;
  branch.pace.begin(Pace::Company::depth_first, 0);
  for (const Instruction* next = resume(branch); next != nullptr;) {
    branch.continuations.share_up_to(shared_level_);
    const Request& request = machine.start(next);
    next = request.next;
    switch (request.kind) {
      case Request::Kind::fail:
        if (!branch.pace.count_call()) return suspend(branch, nullptr);
        next = backtrack(branch);
        break;
      case Request::Kind::suspend: return suspend(branch, next);
      case Request::Kind::lift: {
        const Continuation& top = *branch.continuations.top;
        if (!includes(top.next->enclosure, Enclosure::depth_first)) return give_answer(branch);
        if (attempt_ != no_attempt && choices_[attempt_].test_ends == &top) commit(branch);
        shared_level_ = std::min(shared_level_, top.next->level);
        next = machine.proceed_shared();
        break;
      }
      case Request::Kind::detach:
        branch.share();
        freeze(current_ = Pause::of(branch, *next, 0));
        next = resume(branch);
        break;
      default: choose(branch, request);
    }
  }
  branch.substitution().set_trail(nullptr);
  return nullptr;
}

const Instruction* DepthFirst::resume(Branch& branch) {
  if (current_ == nullptr) return backtrack(branch);
  attach_trail(branch);
  return std::exchange(current_, nullptr)->load_into(branch);
}

Stream* DepthFirst::suspend(Branch& branch, const Instruction* next) {
  if (next != nullptr) current_ = Pause::of(branch, *next, 0);
  branch.substitution().set_trail(nullptr);
  branch.query.extent.spend(Pace::depth_first_work);
  delay = 1;
  return this;
}

void DepthFirst::choose(Branch& branch, const Request& request) {
  if (choices_.size() == frozen_) trail_.begin(branch.substitution());
  const Stamp first_young = branch.substitution().first_young();
  const bool is_attempt = request.kind >= Request::Kind::attempt;
  choices_.push_back({Pause::of_other(branch, request),
                      is_attempt ? branch.continuations.top : nullptr,
                      request.kind == Request::Kind::attempt_once, false, shared_level_, attempt_,
                      first_young, trail_.length()});
  if (is_attempt) attempt_ = choices_.size() - 1;
  shared_level_ = branch.continuations.level();
  attach_trail(branch);
}

// Gives null if no choice is left.
const Instruction* DepthFirst::backtrack(Branch& branch) {
  while (!choices_.empty() && choices_.back().is_cancelled) choices_.pop_back();
  if (choices_.empty()) return nullptr;
  const Choice choice = choices_.back();
  choices_.pop_back();
  const bool was_frozen = choices_.size() < frozen_;
  trail_.undo_to(was_frozen ? 0 : choice.trail_length);
  const Instruction* next = choice.other->load_into(branch);
  if (was_frozen) {
    frozen_ = choices_.size();
  } else {
    branch.substitution().reclaim(choice.first_young);
  }
  shared_level_ = choice.shared_level;
  attempt_ = choice.attempt;
  attach_trail(branch);
  return next;
}

// The test of the innermost attempt has an answer.
void DepthFirst::commit(Branch& branch) {
  const Depth depth = std::exchange(attempt_, choices_[attempt_].attempt);
  choices_[depth].is_cancelled = true;
  if (choices_[depth].once || depth + 1 == choices_.size()) cut(branch, depth);
}

// Drops the choices from `depth` on, and with them the need to undo what only they could see.
void DepthFirst::cut(Branch& branch, Depth depth) {
  if (const Depth oldest = std::max(depth, frozen_); oldest < choices_.size()) {
    branch.substitution().reclaim(choices_[oldest].first_young);
    trail_.tidy(choices_[oldest].trail_length, branch.substitution());
  }
  if (depth <= frozen_) {
    frozen_ = depth;
    trail_.clear();
  }
  shared_level_ = choices_[depth].shared_level;
  choices_.resize(depth);
  attach_trail(branch);
}

Stream* DepthFirst::give_answer(Branch& branch) {
  branch.continuations.pop();
  branch.substitution().set_trail(nullptr);
  if (choices_.empty()) return Pause::of(branch, proceed_instruction, 0);
  branch.share();
  Pause* answer = Pause::of(branch, proceed_instruction, 0);
  freeze(answer);
  return mplus(answer, this, branch.continuations.level());
}

void DepthFirst::freeze(Pause* running) {
  if (frozen_ == choices_.size()) return;
  Stack<Trail::Version> versions;
  for (; frozen_ < choices_.size(); ++frozen_) {
    versions.push({&choices_[frozen_].other->snapshot.bindings, choices_[frozen_].trail_length});
  }
  if (running != nullptr) versions.push({&running->snapshot.bindings, trail_.length()});
  trail_.make_persistent(versions.items());
}

Vec<const Pause*> DepthFirst::open_branches() {
  Vec<const Pause*> branches;
  if (current_ != nullptr) {
    current_->snapshot.bindings.share();
    branches.push_back(current_);
  }
  freeze(current_);
  for (Depth i = choices_.size(); i-- > 0;) {
    if (!choices_[i].is_cancelled) branches.push_back(choices_[i].other);
  }
  return branches;
}

}  // namespace chrkanren
