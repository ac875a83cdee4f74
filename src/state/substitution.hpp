// The paper's substitution: what one branch of the search knows about its variables.
#pragma once

#include "state/extent.hpp"
#include "state/journal.hpp"
#include "state/suspension.hpp"
#include "state/trie.hpp"
#include "term/traversal.hpp"

namespace chrkanren {

// A term that is not a bound variable, and its suspensions if it is an unbound one.
struct Walked {
  Term term;
  const Suspension* suspensions = nullptr;
};

class Trail;
struct Heritage;

// Variables are numbered along their branch. Those made since the last fork are young: no other
// branch can see them, so they change in place. For the rest, `older_` overrides what they hold.
class Bindings {
 public:
  explicit Bindings(Owner owner) : Bindings(stamp_of(owner, 0)) {}
  // It knows nothing about the variables before `first`.
  explicit Bindings(Stamp first) : first_young_(first) {}

  // After this, copies are independent.
  void share() {
    first_young_ += std::exchange(young_count_, 0);
    older_.share();
  }

  // What sharing gives up. A copy that has not been used can take it back, once all others are
  // gone.
  struct Loan {
    std::uint16_t young_count : 15 = 0;
    bool owns_trie : 1 = false;
  };
  Loan loan() const {
    constexpr Position most = (1U << 15U) - 1;
    return {static_cast<std::uint16_t>(std::min(young_count_, most)), older_.is_owned()};
  }
  void note_loan(Loan loan) { loan_ = loan; }
  void recall_loan() {
    first_young_ -= loan_.young_count;
    young_count_ += loan_.young_count;
    if (loan_.owns_trie) older_.take_back();
    loan_ = {};
  }

 private:
  friend class Substitution;
  friend class Trail;

  [[no_unique_address]] Trie<Term> older_;
  Loan loan_;
  Position young_count_ = 0;
  Stamp first_young_;
  mutable const Journal* journal_ = nullptr;
};

// Bindings that are in use.
class Substitution : Bindings {
 public:
  // With no owner, it knows nothing about any variable.
  explicit Substitution(Owner owner = Owner::none) : Bindings(owner) {}
  explicit Substitution(const Bindings& bindings) : Bindings(bindings) {}

  const Bindings& bindings() const { return *this; }
  void load(const Bindings& bindings) {
    static_cast<Bindings&>(*this) = bindings;
    loan_ = {};
  }

  [[gnu::always_inline]] Term fresh(Heap& heap = Heap::current()) {
    require_fresh();
    return fresh_in(heap.allocate_young());
  }
  void require_fresh() const {
    if (static_cast<Position>(next_stamp()) >= last_position) [[unlikely]] {
      run_out_of_variables();
    }
  }
  [[gnu::always_inline]] Term fresh_in(std::byte* memory) {
    return Variable::create(first_young_ + young_count_++, memory);
  }
  // For variables that the caller makes itself, from `next_stamp` on.
  void skip_stamps(Position count) { young_count_ += count; }
  Stamp next_stamp() const { return first_young_ + young_count_; }
  // Whether it stands for another query's variable, and so is older than all of this one's.
  static bool is_stand_in(const Variable& variable) { return variable.position() >= last_position; }
  bool is_young(const Variable& variable) const {
    return variable.stamp() - first_young_ < young_count_;
  }

  // These two are for the result of `follow_in_place`.
  bool is_as_it_seems(Term variable) const {
    return variable.variable().is_as_it_seems(first_young_);
  }
  // Whether it is an unbound variable, and binding it concerns nothing else.
  [[gnu::always_inline]] bool is_bare(Term term) const {
    return term.is_variable() && term.variable().is_bare(first_young_);
  }

  bool is_bare(const Variable& unbound) const { return unbound.is_bare(first_young_); }
  [[gnu::always_inline]] bool is_bare_and_young(const Variable& unbound) const {
    return is_young(unbound) && !unbound.is_surveyed() && !unbound.content();
  }

  [[gnu::always_inline]] Walked walk(Term term) const {
    while (term.is_variable()) {
      const Variable& variable = term.variable();
      if (!variable.is_bound()) {
        return variable.is_as_it_seems(first_young_)
                   ? Walked{term, as_suspensions(variable.content())}
                   : walk_old(term);
      }
      term = variable.content();
    }
    return {term};
  }

  // Neither checks anything: that is the unifier's job.
  [[gnu::always_inline]] void bind(Variable& variable, Term value) {
    CHRKANREN_ASSERT(can_see(variable) && !variable.is_bound());
    capture(value);
    if (variable.is_surveyed()) [[unlikely]] {
      note(Journal::Event::Kind::bound, variable);
    }
    if (is_young(variable)) return variable.bind(value);
    override(variable, value);
  }
  // For a variable that is not young. `entry` is its value or its suspensions.
  void override(Variable& variable, Term entry);
  void set_suspensions(Variable& variable, const Suspension* suspensions) {
    CHRKANREN_ASSERT(can_see(variable) && !variable.is_bound());
    if (is_young(variable)) return variable.set_content(Term::object(suspensions));
    override(variable, Term::object(suspensions != nullptr ? suspensions : &no_suspensions));
  }

  using Bindings::share;
  // Under a trail, shared variables would still change in place.
  bool is_cheap_to_share() const { return trail_ == nullptr && young_count_ <= 64; }
  // A copy to experiment on. It lasts until this one next changes.
  Substitution scratch() const {
    Substitution copy(bindings());
    copy.share();
    return copy;
  }

  // For a depth-first search. A trail is told of every change to a variable that is not young.
  void set_trail(Trail* trail) { trail_ = trail; }
  Stamp first_young() const { return first_young_; }
  // The variables from `first` on are young again, since the choice that shared them is gone.
  void reclaim(Stamp first) {
    CHRKANREN_ASSERT(owner_of(first) == owner_of(first_young_) && first <= first_young_);
    young_count_ += static_cast<Position>(std::exchange(first_young_, first) - first);
  }

  void release() const { older_.release(); }

  // The term with every bound variable replaced by its value. Unchanged parts are shared.
  Term resolve(Term term) const {
    if (term.known_ground()) return term;
    const Term walked = walk(term).term;
    return walked.known_ground() || !walked.is_compound() ? walked : resolve_unmarked(term);
  }
  // Likewise, but the result shares no compound term with the program, so it is safe to mutate.
  Term copy(Term term) const;

  // Remembers that a bound variable resolves to a ground term, if no other branch can see it.
  void compress(Variable& variable, Term ground) const {
    if (is_young(variable)) variable.set_content(ground);
  }
  // By which a survey tells whether what it once found is still so.
  const Journal* journal() const { return journal_; }
  const Journal* note_moment() const {
    return journal_ = Journal::extend(journal_, {}, lookouts());
  }
  [[gnu::noinline]] void note(Journal::Event::Kind kind, const Variable& surveyed) {
    journal_ = Journal::extend(journal_, {kind, surveyed.position()}, lookouts());
  }
  const Lookout* lookouts() const { return journal_ != nullptr ? journal_->lookouts() : nullptr; }
  void set_lookouts(const Lookout* all) { journal_ = Journal::extend(journal_, {}, all); }

  // Offers `visit` each unbound variable, from left to right, until it returns false.
  enum class Scan : std::uint8_t { stopped, finished, ground };
  template <class Visitor>
  Scan scan(Term term, Visitor visit) const {
    return scan(term, visit, [](Term) { return false; });
  }
  // Passes over the compound terms for which `skip` is true.
  template <class Visitor, class Skip>
  Scan scan(Term term, Visitor visit, Skip skip) const;

  // Without repeats.
  Vec<Term> variables_of(Term term) const;

  // The stores that the branch has taken in, or null.
  const Heritage* heritage() const;
  void inherit(const Heritage& heritage);

  static void initialize();

 private:
  friend class Trail;
  // Higher positions are kept for the stand-ins of other queries' variables.
  static constexpr Position last_position = 0xf0000000;
  static Suspension no_suspensions;

  static const Suspension* as_suspensions(Term content) {
    return std::bit_cast<const Suspension*>(content);
  }
  // Whether this query owns the variable, and this branch has made it or uses it as a stand-in.
  bool can_see(const Variable& variable) const {
    const Owner owner = owner_of(variable.stamp());
    if (owner != owner_of(first_young_)) return owner == Owner::stores;
    return variable.stamp() < next_stamp() || is_stand_in(variable);
  }
  Walked walk_old(Term term) const;
  Walked walk_foreign(Term term) const;
  Term inherited_entry(const Variable& variable) const;
  [[noreturn]] static void run_out_of_variables();
  Term resolve_unmarked(Term term) const;

  Trail* trail_ = nullptr;
};

template <class Visitor, class Skip>
Substitution::Scan Substitution::scan(Term term, Visitor visit, Skip skip) const {
  Scan outcome = Scan::ground;
  Stack<Term> pending;
  Visits visits;
  for (;;) {
    if (term.is_variable()) {
      outcome = Scan::finished;
      const Walked walked = walk(term);
      term = walked.term;
      if (term.is_variable() && !visit(walked)) return Scan::stopped;
    }
    if (term.known_ground()) {
    } else if (term.is_pair()) {
      if (!skip(term) && visits.first(term)) {
        const Term first = term.car();
        term = term.cdr();
        if (first.is_unique()) continue;
        if (!term.is_immediate()) pending.push(term);
        term = first;
        continue;
      }
    } else if (term.is_compound() && !skip(term) && visits.first(term)) {
      for (std::size_t i = term.arity(); i-- > 0;) pending.push(term.child(i));
    }
    if (pending.empty()) return outcome;
    term = pending.pop();
  }
}

}  // namespace chrkanren
