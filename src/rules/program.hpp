// The rules in force, arranged by constraint. Nothing here needs a declaration from the user.
#pragma once

#include <atomic>

#include "rules/plan.hpp"
#include "state/extensions.hpp"

namespace chrkanren {

// Immutable once made, and shared by all the queries that start under the same rules.
class Program {
 public:
  // Without `optimize`, every occurrence is tried against every stored constraint.
  Program(std::span<const Rule* const> rules, bool optimize);

  // Null for a constraint that no rule mentions.
  const Plan* find(const Operator& constraint) const;
  static const Plan& plan_without_rules(const Operator& constraint);

  // False if a constant that it has indexed has been mutated since.
  bool is_current() const;
  std::span<const Rule* const> rules() const { return rules_; }
  bool is_optimized() const { return optimize_; }
  const Extensions& extensions() const { return extensions_; }
  std::size_t slot_count() const { return slot_count_; }

 private:
  Plan& plan_for(const Operator& constraint);
  void add(const Rule& rule, std::uint32_t number);
  void drop_hopeless_occurrences();
  void choose_shelves();
  void choose_keys(bool usual);

  bool optimize_;
  Vec<const Rule*> rules_;  // plans point into them, which does not keep them alive
  Table<Term, Plan*> by_constraint_;
  Vec<Plan*> plans_;
  Vec<const Plan*> perishable_;
  Extensions extensions_;
  std::size_t slot_count_ = 0;
};

// A list of rules, newest first, that is arranged only when a query needs it.
struct Rulebook {
  Tag tag = tag_of<Rulebook>;
  Term rules;
  std::array<std::atomic<const Program*>, 2> programs{};

  const Program& program(bool optimize);
};

}  // namespace chrkanren
