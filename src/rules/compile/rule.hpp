// Rules, and the ways in which each can be matched.
#pragma once

#include "code/link.hpp"
#include "rules/compile/key.hpp"

namespace chrkanren {

struct Range;
struct Rule;
struct Waiting;

// One of the things before a rule's arrow.
struct Clause {
  enum class Kind : std::uint8_t { keep, forget, typed, scheme, ground, equation, entailed };

  Kind kind;
  const Operator* callee;  // of a head, or of what is entailed; null if a head stands for values
  const Form* form;        // its parts are the arguments
  Term text;

  bool is_head() const { return kind <= Kind::forget; }
  bool is_predicate() const { return kind == Kind::scheme || kind == Kind::ground; }
};

// A clause that is not a head, at the point of a match where it is checked.
struct Guard {
  std::size_t clause;
  bool is_filter;  // tried early and natively; it can only reject
  Slots creates;   // rule variables that nothing has bound
};

// The other heads of a rule that a partner's constraint could fill.
enum class Rivals : std::uint32_t { none, active, partners };

// One head of a match, and the guards that can be checked once it has its constraint.
struct Stage {
  const Clause* head;
  Vec<Guard> guards{};
  // For the head and then the guards. That of a partner takes the next one first.
  const Instruction* code = nullptr;
  bool matches_anything = false;
  Vec<const Stage*> next{};  // each head that could be matched next, the usual one first
  std::uint32_t place = 0;   // among the rule's heads

  // Of a partner:
  std::uint32_t number = 0;
  struct Sieve {
    bool exists = false;
    std::uint32_t argument = 0;  // the first whose value is known
    Operand known{};
  } sieve{};
  const Key* key = nullptr;  // null if nothing is known about it
  Vec<Operand> key_parts{};
  const Key* structure_key =
      nullptr;              // the key with a structure, if the head asks for more than the key has
  Hash shapes = Key::seed;  // those that it asks for
  bool is_usual = false;    // it is reached by always taking the first of `next`
  bool narrows = false;     // it can lead to a more selective key for the usual head
  const Range* range = nullptr;  // if its guards compare one of its variables with known values

  bool forgets() const { return head->kind == Clause::Kind::forget; }
};

// A head of a rule, with the ways to match the rest once a constraint has matched that head.
struct Occurrence {
  const Rule* rule;
  const Vec<Clause>* reading;  // `==` and `=/=` heads are read both ways round
  Stage first;
  Vec<const Stage*> stages{};  // of the partners, by number
  std::size_t partner_count = 0;
  Signature partners = 0;
  bool forgets_active = false;
  bool forgets_partners = false;
  bool fires_once = false;     // for each tuple, as a rule that forgets nothing does
  bool may_end_early = false;  // at its first match
  std::size_t register_count = 0;

  const Clause& head() const { return *first.head; }
};

struct Rule {
  // `heads` has an entry for each clause: (kind text . value). The value is the goal that a head
  // gave when its variables were `placeholders`, or the operator that an `entailed` names.
  // The entries of an aggregate lie between one of its own kind and an `end`.
  static Rule* create(Term description, Term lowered, Term externals, Term placeholders,
                      Term heads);

  Tag tag = tag_of<Rule>;
  Term description;  // the rule as Scheme knows it
  Term externals;    // a thunk
  Site site;
  Vec<Clause> clauses{};
  Vec<const Occurrence*> occurrences{};  // forgotten heads first

  bool has_empty_body = false;
  bool always_fails = false;
  const Waiting* waiting = nullptr;  // if it waits its turn; it then has no `occurrences`
};

// Plans the join for `reading[active]`. On return, `bound` has every slot that a match sets.
const Occurrence& plan_occurrence(const Rule& rule, const Vec<Clause>& reading, std::size_t active,
                                  Slots& bound);

}  // namespace chrkanren
