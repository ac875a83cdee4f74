#include "goal/switch.hpp"

#include <algorithm>
#include <iterator>

namespace chrkanren {
namespace {

using Positions = Vec<std::size_t>;

// What a probe asks of its subject.
struct Demand {
  enum class Kind : std::uint8_t { nothing, atom, tagged_pair, pair, sort };
  Kind kind = Kind::nothing;
  Term key{};
};

Demand demand_for_pair(Term first) {
  return first && first.is_unique() ? Demand{Demand::Kind::tagged_pair, first}
                                    : Demand{Demand::Kind::pair};
}

Demand demand_of(const Probe& probe) {
  if (probe.kind == Probe::Kind::has_sort && probe.sort != Sort::user) return {Demand::Kind::sort};
  if (probe.kind != Probe::Kind::unifies) return {};
  const Template& shape = probe.shape;
  if (shape.kind == Template::Kind::list) {
    const Template& first = shape.part(0);
    return demand_for_pair(first.kind == Template::Kind::constant ? first.constant : Term());
  }
  if (shape.kind != Template::Kind::constant) return {};
  if (shape.constant.is_pair()) return demand_for_pair(shape.constant.car());
  return shape.constant.is_unique() ? Demand{Demand::Kind::atom, shape.constant} : Demand{};
}

const Probe* probe_on(Slot subject, const Instruction& clause) {
  const auto found = std::ranges::find_if(clause.probes, [=](const Probe& probe) {
    return probe.subject == subject && demand_of(probe).kind != Demand::Kind::nothing;
  });
  return found != clause.probes.end() ? &*found : nullptr;
}

bool only_compares(const Instruction& step, std::optional<Slot> subject, Term atom) {
  return step.opcode <= Instruction::Opcode::unify_syntactically &&
         step.left.kind == Template::Kind::slot && step.left.index == subject &&
         step.right.kind == Template::Kind::constant && step.right.constant == atom;
}

Positions joined(const Positions& a, const Positions& b) {
  Positions both;
  std::ranges::merge(a, b, std::back_inserter(both));
  return both;
}

// The clauses that ask for each atom.
struct Keyed {
  Vec<Term> keys;
  Table<Term, Positions> clauses;

  void add(Term key, std::size_t position) {
    if (clauses[key].empty()) keys.push_back(key);
    clauses[key].push_back(position);
  }
};

// A choice's clauses, sorted by what they ask of one register.
struct Partition {
  Switch cases;
  Keyed atoms{};
  Keyed tags{};
  Positions pairs{};  // tagged or not
  Positions untagged{};
  Positions sorted{};
  Positions indifferent{};

  std::size_t case_count() const {
    return atoms.keys.size() + tags.keys.size() + (untagged.empty() ? 0 : 1) +
           (sorted.empty() ? 0 : 1);
  }
  std::size_t repeated() const {
    return atoms.keys.size() * (indifferent.size() + sorted.size()) +
           tags.keys.size() * (indifferent.size() + untagged.size());
  }
};

class Switcher {
 public:
  explicit Switcher(const Instruction& choice) : choice_(choice) {
    for (const Instruction* clause = choice.other; clause != nullptr; clause = clause->other) {
      clauses_.push_back(clause);
      turns_before_.push_back(turns_before_.back() + clause->delay);
    }
  }

  const Instruction* compile() const {
    Vec<Partition> partitions;
    for (const Slot subject : subjects()) {
      const Partition made = partition(subject);
      // A clause that asks for nothing is repeated in every case.
      if (made.case_count() > 1 && made.repeated() <= 8 * clauses_.size() + 64) {
        partitions.push_back(made);
      }
    }
    const Instruction* code = &choice_;
    for (std::size_t i = partitions.size(); i-- > 0;) code = select(partitions[i], code);
    return code;
  }

 private:
  // The few on which the most clauses make demands.
  Slots subjects() const {
    constexpr std::size_t most_switches = 2;
    Table<Word, std::size_t> demands;
    Slots found;
    for (const Instruction* clause : clauses_) {
      for (const Probe& probe : clause->probes) {
        if (demand_of(probe).kind == Demand::Kind::nothing) continue;
        if (demands[Word{probe.subject} + 1]++ == 0) found.push_back(probe.subject);
      }
    }
    std::ranges::sort(found, {}, [&](Slot slot) {
      return std::pair(clauses_.size() - std::min(clauses_.size(), demands[Word{slot} + 1]), slot);
    });
    found.resize(std::min(found.size(), most_switches));
    return found;
  }

  Partition partition(Slot subject) const {
    Partition made{{subject, true, true}};
    for (std::size_t i = 0; i < clauses_.size(); ++i) {
      const Probe* probe = probe_on(subject, *clauses_[i]);
      if (probe == nullptr) {
        made.indifferent.push_back(i);
        continue;
      }
      made.cases.keeps_walked = probe->keeps_walked;
      made.cases.is_first = made.cases.is_first && probe->is_first;
      const Demand demand = demand_of(*probe);
      switch (demand.kind) {
        case Demand::Kind::atom: made.atoms.add(demand.key, i); continue;
        case Demand::Kind::sort: made.sorted.push_back(i); continue;
        case Demand::Kind::tagged_pair: made.tags.add(demand.key, i); break;
        default: made.untagged.push_back(i);
      }
      made.pairs.push_back(i);
    }
    return made;
  }

  const Instruction* select(const Partition& partition, const Instruction* otherwise) const {
    auto* cases = make<Switch>(partition.cases);
    const Positions& indifferent = partition.indifferent;
    cases->any_pair = narrowed(joined(partition.pairs, indifferent));
    cases->has_tags = !partition.tags.keys.empty();
    cases->tags = cases_of(partition.tags, joined(partition.untagged, indifferent));
    cases->atoms = cases_of(partition.atoms, joined(partition.sorted, indifferent), cases->subject);
    return make<Instruction>(Instruction{.opcode = Instruction::Opcode::select,
                                         .other = otherwise,
                                         .live = choice_.live,
                                         .cases = cases,
                                         .form = choice_.form});
  }

  Switch::Cases cases_of(const Keyed& keyed, const Positions& always,
                         std::optional<Slot> subject = {}) const {
    Switch::Cases cases(keyed.keys.size(), narrowed(always));
    for (const Term key : keyed.keys) {
      Switch::Case found = narrowed(joined(*keyed.clauses.find(key), always));
      if (only_compares(*found.code, subject, key)) found.code = found.code->next;
      cases.add(key, found);
    }
    return cases;
  }

  // The others still take their turns. A lone clause needs no probes: it may as well run and fail.
  Switch::Case narrowed(const Positions& kept) const {
    if (kept.size() == 1) {
      const Instruction& clause = *clauses_[kept.front()];
      const Delay before = choice_.delay + turns_before_[kept.front()];
      const Delay doomed = turns_before_.back() - turns_before_[kept.front() + 1];
      return doomed > 0 ? Switch::Case{clause.next, before, doomed, clause.delay}
                        : Switch::Case{clause.next, 0, 0, before + clause.delay};
    }
    auto* choice = make<Instruction>(choice_);
    choice->other = nullptr;
    std::size_t following = clauses_.size();
    for (std::size_t i = kept.size(); i-- > 0;) {
      auto* clause = make<Instruction>(*clauses_[kept[i]]);
      clause->doomed = turns_before_[following] - turns_before_[kept[i] + 1];
      clause->other = std::exchange(choice->other, clause);
      following = kept[i];
    }
    choice->delay += turns_before_[following];
    return {choice};
  }

  const Instruction& choice_;
  Vec<const Instruction*> clauses_;
  Vec<Delay> turns_before_{0};
};

}  // namespace

// A search never wraps around, so there is room behind the last place where one can start.
Switch::Cases::Cases(std::size_t count, Case otherwise)
    : entries_(std::bit_ceil(4 * count + 2) + count, {0, otherwise}),
      shift_(std::countl_zero(std::bit_ceil(4 * count + 2)) + 1) {}

const Instruction* with_switches(const Instruction& choice) { return Switcher(choice).compile(); }

}  // namespace chrkanren
