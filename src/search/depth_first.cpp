#include "search/depth_first.hpp"

namespace chrkanren {
namespace {

void detach_trails(Branch& branch) {
  branch.substitution().set_trail(nullptr);
  branch.store().set_trail(nullptr);
}

// Whether all that is left for a branch is to be shown as an answer of its query. That happens in
// the same step, and keeps nothing of its state.
bool is_only_shown(Branch& branch) {
  return branch.continuations.top->kind == Continuation::Kind::reify &&
         branch.query.program.uses(Technique::trailing) && branch.observer == nullptr &&
         !branch.unifier().extensions.any() &&
         !branch.propagator.could_fire(operator_of(Builtin::reifying));
}

}  // namespace

Stream* DepthFirst::create(Branch& branch, const Instruction& next) {
  return make<DepthFirst>(Pause::of(branch, next, 0));
}

Stream* DepthFirst::take_turn(Machine& machine, Setting setting) {
  Branch& branch = machine.branch;
  // A trial or a table is not alone in its query, whatever its own search holds.
  trail_.set_alone(setting.is_alone && branch.trial_depth == 0 && branch.query.tables == nullptr &&
                   branch.query.program.uses(Technique::trailing));
  branch.pace.begin(Pace::Company::depth_first, 0);
  for (const Instruction* next = resume(branch); next != nullptr;) {
    branch.continuations.share_up_to(shared_level_);
    const Request& request = machine.start(next);
    next = request.next;
    switch (request.kind) {
      case Request::Kind::fail:
        last_store_ = branch.store().version();
        if (!branch.pace.count_call()) return suspend(branch, nullptr);
        next = backtrack(branch);
        break;
      case Request::Kind::suspend: return suspend(branch, next);
      case Request::Kind::lift: {
        const Continuation& top = *branch.continuations.top;
        if (!includes(top.next->enclosure, Enclosure::depth_first)) {
          return give_answer(branch, setting);
        }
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
  detach_trails(branch);
  return nullptr;
}

const Instruction* DepthFirst::resume(Branch& branch) {
  if (current_ == nullptr) return backtrack(branch);
  attach_trails(branch);
  return std::exchange(current_, nullptr)->load_into(branch);
}

Stream* DepthFirst::suspend(Branch& branch, const Instruction* next) {
  // A long computation under one choice must not fill the heap with its trail.
  const bool is_bloated = store_trail_.length() > 256 * (choices_.size() - frozen_ + 64);
  if (next != nullptr) current_ = Pause::of(branch, *next, 0);
  if (is_bloated) freeze_stores(current_);
  detach_trails(branch);
  branch.query.extent.spend(Pace::depth_first_work);
  delay = 1;
  return this;
}

void DepthFirst::choose(Branch& branch, const Request& request) {
  if (choices_.size() == frozen_) trail_.begin(branch.substitution());
  const Stamp first_young = branch.substitution().first_young();
  const bool is_attempt = request.kind >= Request::Kind::attempt;
  Store& store = branch.store();
  const bool owned_store = store.is_owned();
  const bool wants_checkpoint = !store.is_unused() && choices_to_share_ == 0 &&
                                branch.query.program.uses(Technique::trailing);
  CHRKANREN_ASSERT(wants_checkpoint || !trails_store());
  Pause* other = Pause::of_other(branch, request);
  Choice& choice = choices_.emplace_back(other, is_attempt ? branch.continuations.top : nullptr,
                                         request.kind == Request::Kind::attempt_once, shared_level_,
                                         attempt_, first_young, trail_.length());
  if (wants_checkpoint) {
    if (owned_store) store.take_back();
    choice.checkpoint = store.checkpoint(store_trail_);
  } else if (choices_to_share_ > 0) {
    --choices_to_share_;
  }
  if (is_attempt) attempt_ = choices_.size() - 1;
  shared_level_ = branch.continuations.level();
  attach_trails(branch);
}

// Gives null if no choice is left.
const Instruction* DepthFirst::backtrack(Branch& branch) {
  while (!choices_.empty() && choices_.back().is_cancelled) choices_.pop_back();
  if (choices_.empty()) {
    trail_.undo_to(0);
    return nullptr;
  }
  const Choice& choice = choices_.back();
  const bool was_frozen = choices_.size() <= frozen_;
  trail_.undo_to(was_frozen ? 0 : choice.trail_length);
  const Instruction* next = choice.other->load_into(branch);
  if (choice.checkpoint) {
    branch.store().load(last_store_);
    branch.store().undo_to(store_trail_, *choice.checkpoint);
  }
  if (!was_frozen) branch.substitution().reclaim(choice.first_young);
  shared_level_ = choice.shared_level;
  attempt_ = choice.attempt;
  choices_.pop_back();
  if (was_frozen) frozen_ = choices_.size();
  if (!trails_store()) store_trail_.clear();
  attach_trails(branch);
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
    trail_.commit(branch.substitution());
  }
  shared_level_ = choices_[depth].shared_level;
  choices_.erase(choices_.begin() + static_cast<std::ptrdiff_t>(depth), choices_.end());
  if (!trails_store()) store_trail_.clear();
  attach_trails(branch);
}

Stream* DepthFirst::give_answer(Branch& branch, Setting setting) {
  branch.continuations.pop();
  detach_trails(branch);
  if (choices_.empty()) return Pause::of(branch, proceed_instruction, 0);
  const bool lends_state = !setting.may_be_viewed && is_only_shown(branch);
  if (!lends_state) branch.share();
  last_store_ = branch.store().version();
  Pause* answer = Pause::of(branch, proceed_instruction, 0);
  if (!lends_state) freeze(answer);
  return mplus(answer, this, branch.continuations.level());
}

void DepthFirst::freeze(Pause* running) {
  freeze_stores(running);
  if (frozen_ == choices_.size()) return;
  Stack<Trail::Version> versions;
  for (; frozen_ < choices_.size(); ++frozen_) {
    versions.push({&choices_[frozen_].other->snapshot.bindings, choices_[frozen_].trail_length});
  }
  if (running != nullptr) versions.push({&running->snapshot.bindings, trail_.length()});
  trail_.make_persistent(versions.items());
}

// Gives each choice a store of its own, by undoing the trail on a copy of the latest one.
void DepthFirst::freeze_stores(Pause* running) {
  // Where answers come quickly, the store is always shared, and a trail only adds to the cost.
  choices_to_share_ = 16;
  if (!trails_store()) return;
  StoreVersion& latest = running != nullptr ? running->snapshot.store : last_store_;
  latest.share();
  Store store(latest);
  for (Depth i = choices_.size(); i-- > 0;) {
    Choice& choice = choices_[i];
    if (!choice.checkpoint) break;
    store.undo_to(store_trail_, *choice.checkpoint);
    store.share();
    choice.other->snapshot.store = store.version();
    choice.checkpoint.reset();
  }
  store_trail_.clear();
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
