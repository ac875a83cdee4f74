// The rules in force, arranged by constraint. Nothing here needs a declaration from the user.
#pragma once

#include <atomic>

#include "base/techniques.hpp"
#include "rules/compile/plan.hpp"
#include "state/extensions.hpp"

namespace chrkanren {

// Immutable once made, and shared by all the queries that start under the same rules.
class Program {
 public:
  Program(std::span<const Rule* const> rules, Techniques techniques);

  // Null for a constraint that no rule mentions.
  const Plan* find(const Operator& constraint) const;
  static const Plan& plan_without_rules(const Operator& constraint);

  // False if a constant that it has indexed has been mutated since.
  bool is_current() const;
  std::span<const Rule* const> rules() const { return rules_; }
  Techniques techniques() const { return techniques_; }
  bool uses(Technique technique) const { return techniques_.has(technique); }
  bool is_optimized() const { return techniques_ != Techniques::none(); }
  const Extensions& extensions() const { return extensions_; }
  Dialect dialect() const {
    return {uses(Technique::decision_trees), uses(Technique::superinstructions), extensions_.any(),
            extensions_.reach_variables(), extensions_.reach_plain_data()};
  }
  bool has_waiting_rules() const { return !waiting_.empty(); }
  std::size_t most_heads() const { return most_heads_; }
  std::size_t slot_count() const { return slot_count_; }

 private:
  Plan& plan_for(const Operator& constraint);
  void add(const Rule& rule, std::uint32_t number);
  void add_waiting(const Rule& rule, std::uint32_t number);
  PlannedOccurrence arrange(const Occurrence& occurrence, std::uint32_t number);
  Vec<PlannedOccurrence*> joins();
  void drop_hopeless_occurrences();
  void choose_stores();
  void choose_keys(bool usual);

  Techniques techniques_;
  Vec<const Rule*> rules_;  // plans point into them, which does not keep them alive
  Table<Term, Plan*> by_constraint_;
  Vec<Plan*> plans_;
  Vec<const Plan*> perishable_;
  Vec<PlannedWaiting*> waiting_;
  Extensions extensions_;
  std::size_t most_heads_ = 1;
  std::size_t slot_count_ = 0;
};

// A list of rules, newest first, that is arranged only when a query needs it.
struct Rulebook {
  Tag tag = tag_of<Rulebook>;
  Term rules;
  std::array<std::atomic<const Program*>, 2> programs{};  // with no technique, and with some

  const Program& program(Techniques techniques);
};

}  // namespace chrkanren
