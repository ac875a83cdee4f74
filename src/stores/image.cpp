#include "stores/image.hpp"

#include "machine/machine.hpp"
#include "state/heritage.hpp"
#include "stores/transplant.hpp"

namespace chrkanren {
namespace {

constexpr std::uint64_t least_wear = 4096;
// Each rebuilding is paid for by this many changes for each constraint that it copies.
constexpr std::uint64_t wear_per_constraint = 4;

std::uint64_t wear_of(const Substitution& substitution, const Store& store) {
  return store.next_serial() + (substitution.next_stamp() - first_stored_stamp());
}

// `like` gives the fields that are not in the state. The constraints from `first` on are new.
const Image& sealed(Image like, Unifier& unifier, Store& store, Serial first) {
  unifier.substitution.share();
  store.seal(unifier.substitution, first);
  Lookups lookups(store, unifier, like.program->uses(Technique::store_indexes));
  const Modes::Entry* latest = like.modes->latest();
  for (const Modes::Entry* each = latest; each != like.indexed_modes; each = each->earlier) {
    lookups.add_index(each->instantiation);
  }
  lookups.update_all();
  unifier.substitution.share();
  store.share();
  like.bindings = unifier.substitution.bindings();
  like.store = store.version();
  like.indexed_modes = latest;
  return *make<Image>(like);
}

// Stores a copy of each living constraint of an image, under the plans of a program.
class Rebuilder {
 public:
  Rebuilder(const Image& old, Query& query)
      : old_(old.state()),
        query_(query),
        program_(query.program),
        unifier_(Substitution(Bindings(first_stored_stamp())), program_.extensions()),
        store_(old_.store.successor()) {}

  const Image& rebuild(Modes* modes) {
    const Vec<Constraint*> constraints = old_.store.constraints();
    Term arguments = arguments_of(constraints);
    for (const Constraint* constraint : constraints) {
      Meter::note_turn();
      copies_[constraint->identity() + 1] =
          &insert(*constraint->plan().constraint, items_of(arguments.car()));
      arguments = arguments.cdr();
    }
    // The program may have rules that look for disequalities in the store.
    for (Vec<Errand>& errands = unifier_.agenda.errands; !errands.empty();) {
      const TermPair sides = errands.back().terms;
      errands.pop_back();
      insert(operator_of(Builtin::disunify), std::array{sides.left, sides.right});
    }
    copy_history(constraints);
    if (program_.has_waiting_rules()) find_matches();
    const std::uint64_t size = store_.size() + variable_count_;
    const std::uint64_t worn_out_at =
        wear_of(unifier_.substitution, store_) + least_wear + wear_per_constraint * size;
    return sealed({Bindings(Owner::stores), {}, &program_, modes, nullptr, worn_out_at}, unifier_,
                  store_, 0);
  }

 private:
  // With new variables, unless some value may hide the old ones.
  Term arguments_of(std::span<Constraint* const> constraints) {
    Substitution& substitution = unifier_.substitution;
    if (old_.substitution.next_stamp() != first_stored_stamp()) {
      Transplant transplant(old_.substitution, substitution);
      const Term arguments = transplant.arguments_of(constraints);
      variable_count_ = substitution.next_stamp() - first_stored_stamp();
      if (!transplant.opaque_value()) return arguments;
      substitution.load(old_.substitution.bindings());
    }
    ListBuilder all;
    for (const Constraint* constraint : constraints) all.add(list_of(constraint->arguments()));
    return all.end_with(Term::nil());
  }

  Constraint& insert(const Operator& constraint, Terms arguments) {
    const Plan*& plan = plans_[Term::object(&constraint)];
    if (plan == nullptr) plan = program_.find(constraint);
    if (plan == nullptr) plan = &Program::plan_without_rules(constraint);
    return Watcher(store_, unifier_).store_and_watch(*plan, arguments);
  }

  // A store is at rest, so the matches of the rules that wait their turn follow from its
  // constraints.
  void find_matches() {
    Branch& branch = make<Machine>(query_, State{unifier_.substitution, store_}, nullptr)->branch;
    const Substitution* outer = query_.extent.exchange_running_branch(&branch.substitution());
    branch.evaluator.heap = &query_.extent.heap();
    branch.propagator.end_restoring(0);
    query_.extent.exchange_running_branch(outer);
    unifier_.substitution.load(branch.substitution().bindings());
    store_.load(branch.store().version());
  }

  // A tuple is dropped if its rule is no longer in force, or if one of its members is gone.
  void copy_history(std::span<Constraint* const> constraints) {
    Table<Word, std::size_t> head_counts;
    for (const Rule* rule : program_.rules()) {
      for (const Occurrence* occurrence : rule->occurrences) {
        head_counts[reinterpret_cast<Word>(occurrence->reading)] = occurrence->partner_count + 1;
      }
    }
    Vec<Word> tuple;
    for (const Constraint* youngest : constraints) {
      old_.store.history_of(*youngest).for_each([&](const Word* old) {
        const std::size_t* count = head_counts.find(*old);
        if (count == nullptr) return;
        tuple.assign(1, *old);
        for (const Serial member : std::span(old + 1, *count)) {
          Constraint* const* copy = copies_.find(member + 1);
          if (copy == nullptr) return;
          tuple.push_back((*copy)->identity());
        }
        store_.record(*copies_[youngest->identity() + 1], tuple);
      });
    }
  }

  State old_;
  Query& query_;
  const Program& program_;
  Unifier unifier_;
  Store store_;
  Table<Term, const Plan*> plans_;
  Table<Word, Constraint*> copies_;  // by one more than the identity of the old constraint
  std::uint64_t variable_count_ = 0;
};

}  // namespace

const Image& Image::empty(const Program& program) {
  return *make<Image>(Bindings(first_stored_stamp()), StoreVersion(), &program, make<Modes>(),
                      nullptr, least_wear);
}

const Image& Image::followed_by(Branch& branch) const {
  const Serial first = Store(store).next_serial();
  Image like = *this;
  // A store that has only grown has nothing to shed.
  const std::size_t before = Store(store).size();
  like.worn_out_at += (std::max(branch.store().size(), before) - before) * wear_per_constraint;
  return sealed(like, branch.unifier(), branch.store(), first);
}

const Image& Image::fit_for(Query& query) const {
  const Program& wanted = query.program;
  State now = state();
  if (program != &wanted || wear_of(now.substitution, now.store) >= worn_out_at) {
    return Rebuilder(*this, query).rebuild(modes);
  }
  if (indexed_modes == modes->latest()) return *this;
  Unifier unifier(now.substitution, wanted.extensions());
  return sealed(*this, unifier, now.store, now.store.next_serial());
}

}  // namespace chrkanren
