#include "tables/normal_form.hpp"

#include <numeric>

#include "tables/variants.hpp"

namespace chrkanren {
namespace {

// A term is spelled as its tokens in prefix order.
struct Token {
  enum class Kind : std::uint8_t { constant, constructor, hole, hidden_hole, name, bound_name };
  Kind kind;
  Term value;

  static Token of(Kind kind, std::size_t number) {
    return {kind, Term::fixnum(static_cast<Fixnum>(number))};
  }
};
using Tokens = Vec<Token>;

// Spells an occurrence of a bound name as the depth of its binder, after de Bruijn. The binder's
// own name counts only if the body has an unknown part, which may come to hold that name.
class Speller {
 public:
  Tokens spell(Term whole) {
    tokens_ = {};
    for (pending_.push({whole}); !pending_.empty();) {
      const Item item = pending_.pop();
      item.ends_binder ? leave(item) : enter(item.term);
    }
    return std::move(tokens_);
  }
  // Spelling a term whose parts are much shared could take exponential time.
  bool has_given_up() const { return has_given_up_; }

 private:
  using Depth = std::size_t;  // 0 for a name that is free
  struct Item {
    Term term;
    bool ends_binder = false;
    std::size_t unknowns = 0;  // before the binder
    Depth shadowed = 0;
  };

  // The hole that identifies a name, or nothing.
  static Term identity_of(Term term) {
    if (!term.is_name()) return {};
    const Vec<Term> holes = Substitution().variables_of(term);
    return holes.size() == 1 ? holes.front() : Term();
  }

  void enter(Term term) {
    if (term.is_variable()) {
      ++unknowns_;
      return tokens_.push_back({Token::Kind::hole, term});
    }
    if (term.known_ground() || !term.is_compound()) {
      return tokens_.push_back({Token::Kind::constant, term});
    }
    has_given_up_ = has_given_up_ || !visits_.first(term);
    if (has_given_up_) return;
    if (const Term identity = identity_of(term)) return spell_name(term, identity);
    tokens_.push_back(Token::of(Token::Kind::constructor, term.constructor()));
    const Term bound = term.is_binder() && term.arity() > 0 ? identity_of(term.child(0)) : Term();
    if (bound) pending_.push({bound, true, unknowns_, std::exchange(depths_[bound], ++depth_)});
    for (std::size_t i = term.arity(); i-- > (bound ? 1U : 0U);) pending_.push({term.child(i)});
  }

  void leave(const Item& binder) {
    --depth_;
    depths_[binder.term] = binder.shadowed;
    tokens_.push_back(unknowns_ > binder.unknowns ? Token{Token::Kind::hole, binder.term}
                                                  : Token::of(Token::Kind::bound_name, 0));
  }

  void spell_name(Term name, Term identity) {
    const Depth* depth = depths_.find(identity);
    if (depth != nullptr && *depth > 0) {
      return tokens_.push_back(Token::of(Token::Kind::bound_name, *depth));
    }
    tokens_.push_back(Token::of(Token::Kind::name, name.constructor()));
    tokens_.push_back({Token::Kind::hole, identity});
    // The other fields of a name that some binder has bound are only its spelling.
    for (std::size_t i = 0; depth == nullptr && i < name.arity(); ++i) {
      if (name.child(i) != identity) pending_.push({name.child(i)});
    }
  }

  Tokens tokens_;
  Stack<Item> pending_;
  Visits visits_;
  Table<Term, Depth> depths_;
  Depth depth_ = 0;
  std::size_t unknowns_ = 0;
  bool has_given_up_ = false;
};

// Numbers holes in the order in which they are met.
class Numbering {
 public:
  bool has(Term hole) const { return numbers_.find(hole) != nullptr; }
  std::size_t operator()(Term hole) {
    std::size_t& number = numbers_[hole];
    return number != 0 ? number : number = numbers_.size();
  }

 private:
  Table<Term, std::size_t> numbers_;
};

// Whether a rule could tell two of the constraint from one: it forgets one together with
// another head, or needs two of them and a third head.
bool is_counted(Branch& branch, Term head) {
  const Operator* constraint = head.as<Operator>();
  if (constraint == nullptr || constraint->kind != Operator::Kind::constraint) return false;
  const auto counts = [&](const PlannedOccurrence& planned) {
    std::size_t heads = 0;
    std::size_t own = 0;
    std::size_t forgotten = 0;
    bool is_forgotten = false;
    for (const Clause& clause : planned.occurrence->rule->clauses) {
      if (!clause.is_head() || clause.callee == &operator_of(Builtin::reifying)) continue;
      ++heads;
      if (clause.kind == Clause::Kind::forget) ++forgotten;
      if (clause.callee != constraint) continue;
      ++own;
      is_forgotten = is_forgotten || clause.kind == Clause::Kind::forget;
    }
    return (is_forgotten && forgotten > 1) || (own > 1 && heads > 2);
  };
  return std::ranges::any_of(branch.propagator.plan_for(*constraint).occurrences, counts);
}

// One constraint, or several that hidden variables link.
struct Conjunct {
  Term form;
  bool is_counted;
  Tokens tokens{};
  Hash rank = 0;
  std::size_t arrival = 0;
};

void sort_by_rank(Vec<Conjunct>& conjuncts) {
  for (std::size_t i = 0; i < conjuncts.size(); ++i) conjuncts[i].arrival = i;
  std::ranges::sort(conjuncts, {},
                    [](const Conjunct& each) { return std::pair(each.rank, each.arrival); });
}

void drop_repeats(Vec<Conjunct>& conjuncts) {
  for (Conjunct& each : conjuncts) each.rank = hash_resolved(each.form);
  sort_by_rank(conjuncts);
  const auto repeats =
      std::unique(conjuncts.begin(), conjuncts.end(), [](const Conjunct& a, const Conjunct& b) {
        return !a.is_counted && a.rank == b.rank && are_alike(a.form, b.form);
      });
  conjuncts.erase(repeats, conjuncts.end());
}

// Puts the tokens before `rest`. A hole that is not `shown` gets its number from `hidden`.
template <class Number>
Term prepend(const Tokens& tokens, Term rest, Numbering& shown, Number&& hidden) {
  ListBuilder list;
  for (Token token : tokens) {
    if (token.kind == Token::Kind::hole) {
      token = shown.has(token.value) ? Token::of(Token::Kind::hole, shown(token.value))
                                     : Token::of(Token::Kind::hidden_hole, hidden(token.value));
    }
    list.add(Term::fixnum(static_cast<Fixnum>(token.kind)));
    list.add(token.value);
  }
  return list.end_with(rest);
}

// Each group numbers its own hidden holes, so a repeat with new variables is seen to be one.
Vec<Conjunct> linked_groups(const Vec<Conjunct>& constraints, Numbering& shown) {
  Vec<std::size_t> parents(constraints.size());
  std::iota(parents.begin(), parents.end(), 0);
  const auto root = [&](std::size_t i) {
    while (parents[i] != i) i = parents[i] = parents[parents[i]];
    return i;
  };
  Table<Term, std::size_t> owners;
  for (std::size_t i = 0; i < constraints.size(); ++i) {
    for (const Token token : constraints[i].tokens) {
      if (token.kind != Token::Kind::hole || shown.has(token.value)) continue;
      if (const std::size_t* owner = owners.find(token.value)) parents[root(i)] = root(*owner);
      owners[token.value] = i;
    }
  }
  Vec<Conjunct> groups(constraints.size(), {Term::nil(), false});
  Vec<Numbering> hidden(constraints.size());
  for (std::size_t i = 0; i < constraints.size(); ++i) {
    Conjunct& group = groups[root(i)];
    group.form = prepend(constraints[i].tokens, group.form, shown, hidden[root(i)]);
    group.is_counted = group.is_counted || constraints[i].is_counted;
  }
  std::erase_if(groups, [](const Conjunct& group) { return group.form.is_nil(); });
  return groups;
}

}  // namespace

Term normal_form(Branch& branch, Terms values, Term constraints) {
  const Term as_written = list(list_of(values), constraints);
  const auto has_rules = [&](Term value) {
    return !value.known_ground() && branch.unifier().extensions.cover_part(Substitution(), value);
  };
  if (constraints.is_nil() && std::ranges::none_of(values, has_rules)) return as_written;

  Speller speller;
  Numbering shown;
  const Tokens spelled = speller.spell(as_written.car());
  for (const Token token : spelled) {
    if (token.kind == Token::Kind::hole) shown(token.value);
  }
  const auto blank = [](Term) { return std::size_t{0}; };
  Vec<Conjunct> conjuncts;
  for (const Term each : items_of(constraints)) {
    conjuncts.push_back({each, is_counted(branch, each.car())});
  }
  branch.query.extent.spend(std::ssize(conjuncts));
  drop_repeats(conjuncts);
  for (Conjunct& each : conjuncts) {
    each.tokens = speller.spell(each.form);
    each.rank = hash_resolved(prepend(each.tokens, Term::nil(), shown, blank));
  }
  if (speller.has_given_up()) return as_written;
  sort_by_rank(conjuncts);
  Vec<Conjunct> groups = linked_groups(conjuncts, shown);
  drop_repeats(groups);
  ListBuilder forms;
  for (const Conjunct& group : groups) forms.add(group.form);
  return prepend(spelled, forms.end_with(Term::nil()), shown, blank);
}

}  // namespace chrkanren
