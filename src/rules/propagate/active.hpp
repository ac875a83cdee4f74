// The active constraint of the refined semantics. It is stored only when something else could see
// it, so one that a rule removes at once is never allocated.
#pragma once

#include "code/evaluator.hpp"
#include "rules/propagate/watcher.hpp"

namespace chrkanren {

class Active {
 public:
  Active(Store& store, Watcher& watcher, Evaluator& evaluator)
      : store_(store), watcher_(watcher), evaluator_(evaluator) {}

  void begin(const Plan& plan, const Term* arguments, Constraint* stored) {
    plan_ = &plan;
    arguments_ = arguments;
    stored_ = stored;
    is_removed_ = false;
    is_watching_ = stored != nullptr && !plan.is_solitary;
    blockers_.clear();
    evaluator_.consulted = plan.is_solitary ? &blockers_ : nullptr;
  }
  void begin(Constraint& stored) { begin(stored.plan(), stored.arguments().data(), &stored); }

  const Plan& plan() const { return *plan_; }
  Terms arguments() const { return {arguments_, plan_->constraint->arity}; }
  // Null while it is not in the store. An equation that a rule keeps is detached instead.
  Constraint* stored() const { return stored_; }
  bool is_removed() const { return is_removed_; }

  // Called before other goals run. They may bind any of its variables, so it watches them all.
  void store() {
    if (is_watching_) return;
    is_watching_ = true;
    if (stored_ == nullptr) {
      stored_ = plan_->is_only_offered() ? &store_.detached(*plan_, arguments())
                                         : &watcher_.store_and_watch(*plan_, arguments());
      arguments_ = stored_->arguments().data();
    } else if (!stored_->is_fixed() && !plan_->is_only_offered()) {
      watcher_.watch_arguments(*stored_);
    }
  }

  void remove() {
    if (stored_ != nullptr && !plan_->is_only_offered()) store_.remove(*stored_);
    stored_ = nullptr;
    is_removed_ = true;
  }

  // Called when it has tried every occurrence. If all its rules have a single head, it watches only
  // the variables that blocked those rules.
  void come_to_rest() {
    if (plan_->is_only_offered()) return;
    if (!plan_->is_solitary || is_watching_) return store();
    if (stored_ != nullptr) return watcher_.watch_all(*stored_, blockers_);
    stored_ = &store_.insert(evaluator_.unifier.substitution, *plan_, arguments(), false);
    watcher_.watch_all(*stored_, blockers_);
    for (const Term blocker : blockers_) stored_->note_watched(blocker);
  }

 private:
  Store& store_;
  Watcher& watcher_;
  Evaluator& evaluator_;

  const Plan* plan_ = nullptr;
  const Term* arguments_ = nullptr;
  Constraint* stored_ = nullptr;
  bool is_removed_ = false;
  bool is_watching_ = false;  // every variable that could make a rule fire
  Vec<Term> blockers_;
};

}  // namespace chrkanren
