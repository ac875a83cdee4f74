#include "rules/compile/program.hpp"
#include "rules/store/store.hpp"
#include "support.hpp"

namespace chrkanren::test {
namespace {

// A constraint (edge from to), indexed on `from` and on the car of `to`.
struct WithStore : WithVariables {
  const Operator* edge = make<Operator>(Operator::Kind::constraint, read("edge"), 2U);
  static constexpr KeyNumber by_source = 0;
  static constexpr KeyNumber by_tag = 1;
  const Plan* plan =
      make<Plan>(Plan{.constraint = edge,
                      .store_number = first_own_store,
                      .keys = {make<Key>(Vec<Path>{Path{0}}), make<Key>(Vec<Path>{Path{1, 0}})},
                      .usual_key_count = 2});
  Store store;
  // Enough for the per-constraint store to have indexes.
  static constexpr Fixnum padding = 10;

  WithStore() {
    for (Fixnum n = 0; n < padding; ++n) add(Term::fixnum(-1 - n), Term::nil());
  }

  Constraint& add(Term from, Term to) {
    return store.insert(unifier.substitution, *plan, std::array{from, to}, false);
  }

  Chain chain(const Store& where, KeyNumber key, Term wanted) const {
    const Hash hash = hash_term(unifier.substitution, Key::seed, wanted);
    return where.per_constraint(plan->store_number)->index(key)->find(hash).chain;
  }

  std::string targets(const Store& where, KeyNumber key, Term wanted) const {
    Vec<Term> found;
    for (Chain rest = chain(where, key, wanted); !rest.empty(); rest = rest.rest()) {
      if (where.is_alive(rest.first())) found.push_back(rest.first().arguments()[1]);
    }
    return value(list_of(found));
  }
};

}  // namespace

BOOST_FIXTURE_TEST_SUITE(indexes, WithStore)

BOOST_AUTO_TEST_CASE(a_bucket_has_equal_keys_newest_first) {
  add(read("(\"a\" 1)"), read("1"));
  add(read("(\"a\" 1.0)"), read("2"));
  add(read("(\"a\" 1)"), read("3"));
  BOOST_TEST(targets(store, by_source, read("(\"a\" 1)")) == "(3 1)");
}

BOOST_AUTO_TEST_CASE(a_variable_is_a_key_until_it_is_bound) {
  Constraint& waiting = add(x, read("1"));
  add(read("a"), read("2"));
  BOOST_TEST(targets(store, by_source, x) == "(1)");
  BOOST_TEST(targets(store, by_source, y) == "()");
  BOOST_TEST(unifier.unify(x, read("a")));
  BOOST_TEST(store.refile(unifier.substitution, waiting).identity() == waiting.identity());
  BOOST_TEST(targets(store, by_source, x) == "(1 2)");
  BOOST_TEST(store.constraints().size() == 2U + padding);
}

BOOST_AUTO_TEST_CASE(a_store_holds_nothing_once_all_is_removed) {
  BOOST_TEST(!Store().holds_any());
  for (Constraint* constraint : store.constraints()) {
    BOOST_TEST(store.holds_any());
    store.remove(*constraint);
  }
  BOOST_TEST(!store.holds_any());
}

BOOST_AUTO_TEST_CASE(a_key_inside_an_argument_waits_for_its_shape) {
  Constraint& waiting = add(read("a"), x);
  BOOST_TEST(targets(store, by_tag, read("t")) == "()");
  BOOST_TEST(unifier.unify(x, read("(t 1)")));
  store.refile(unifier.substitution, waiting);
  BOOST_TEST(targets(store, by_tag, read("t")) == "((t 1))");
}

BOOST_AUTO_TEST_CASE(a_removal_stays_in_its_branch) {
  Constraint& first = add(read("a"), read("1"));
  add(read("a"), read("2"));
  store.share();
  const Store other = store;
  store.remove(first);
  add(read("a"), read("3"));
  BOOST_TEST(targets(store, by_source, read("a")) == "(3 2)");
  BOOST_TEST(targets(other, by_source, read("a")) == "(2 1)");
}

BOOST_AUTO_TEST_CASE(dead_constraints_do_not_pile_up) {
  Constraint* previous = &add(read("a"), read("0"));
  for (Fixnum n = 1; n < 100; ++n) {
    store.remove(*std::exchange(previous, &add(read("a"), Term::fixnum(n))));
  }
  int cells = 0;
  for (Chain rest = chain(store, by_source, read("a")); !rest.empty(); rest = rest.rest()) ++cells;
  BOOST_TEST(cells <= 4);
  BOOST_TEST(targets(store, by_source, read("a")) == "(99)");
}

// Enough changes between forks for an index to move between its table and its trie.
BOOST_AUTO_TEST_CASE(every_branch_keeps_its_own_buckets) {
  constexpr std::size_t keys = 150;
  struct Branch {
    Store store;
    Vec<Constraint*> present = Vec<Constraint*>(keys);
  };
  const auto key = [](std::size_t n) { return Term::fixnum(static_cast<Fixnum>(n * 16)); };
  Vec<Branch> branches{{store}};
  Hash random = 0;
  const auto below = [&](std::size_t limit) { return (random = mix(random, 1)) % limit; };
  for (int round = 0; round < 12; ++round) {
    Branch& parent = branches[below(branches.size())];
    parent.store.share();
    Branch child = parent;
    for (std::size_t changes = below(keys); changes > 0; --changes) {
      const std::size_t n = below(keys);
      if (Constraint* old = std::exchange(child.present[n], nullptr)) {
        child.store.remove(*old);
      } else {
        child.present[n] =
            &child.store.insert(unifier.substitution, *plan, std::array{key(n), key(n)}, true);
      }
    }
    branches.push_back(child);
  }
  for (const Branch& branch : branches) {
    for (std::size_t n = 0; n < keys; ++n) {
      const Chain found = chain(branch.store, by_source, key(n));
      BOOST_TEST((found.empty() ? nullptr : &found.first()) == branch.present[n]);
    }
  }
}

// Random changes, choices and backtracks, on one store with a trail and on one that is shared at
// each choice. The first is also shared now and then, as an answer would share it.
BOOST_AUTO_TEST_CASE(undoing_a_trail_restores_the_store) {
  constexpr Fixnum keys = 12;
  const auto contents = [&](const Store& where) {
    std::string text;
    for (Constraint* each : where.constraints()) {
      text += value(list_of(each->arguments()));
      text += where.history_of(*each).contains(std::array{Word{1}}) ? "+" : "-";
      BOOST_TEST(where.current(each->original()) == each);
    }
    for (Fixnum n = 0; n < keys; ++n) text += targets(where, by_source, Term::fixnum(n));
    return text;
  };
  struct Choice {
    StoreTrail::Checkpoint checkpoint;
    StoreVersion model;
  };
  struct Answer {
    StoreVersion store;
    StoreVersion model;
  };
  Vec<Choice> choices;
  Vec<Answer> answers;
  StoreTrail trail;
  store.share();
  Store model = store;
  Hash random = 0;
  const auto below = [&](std::size_t limit) { return (random = mix(random, 1)) % limit; };
  for (Fixnum round = 0; round < 3000; ++round) {
    const std::size_t action = below(100);
    const std::size_t count = store.constraints().size();
    const std::size_t chosen = count > 0 ? below(count) : 0;
    const std::array arguments{Term::fixnum(static_cast<Fixnum>(below(keys))), Term::fixnum(round)};
    if (action < 6) {
      model.share();
      choices.push_back({store.checkpoint(trail), model.version()});
    } else if (action < 11 && !choices.empty()) {
      store.undo_to(trail, choices.back().checkpoint);
      model.load(choices.back().model);
      choices.pop_back();
      BOOST_TEST(contents(store) == contents(model));
    } else if (action < 12) {
      store.share();
      model.share();
      answers.push_back({store.version(), model.version()});
    } else {
      for (Store* each : {&store, &model}) {
        if (action < 55 || count == 0) {
          each->insert(unifier.substitution, *plan, arguments, false);
        } else if (action < 80) {
          each->remove(*each->constraints()[chosen]);
        } else if (action < 92) {
          each->refile(unifier.substitution, *each->constraints()[chosen]);
        } else {
          each->record(*each->constraints()[chosen], std::array{Word{1}});
        }
      }
    }
    store.set_trail(choices.empty() ? nullptr : &trail);
  }
  BOOST_TEST(answers.size() > 10U);
  for (const Answer& answer : answers) {
    BOOST_TEST(contents(Store(answer.store)) == contents(Store(answer.model)));
  }
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace chrkanren::test
