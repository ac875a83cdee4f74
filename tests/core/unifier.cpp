#include "support.hpp"

namespace chrkanren::test {

BOOST_FIXTURE_TEST_SUITE(unification, WithVariables)

BOOST_AUTO_TEST_CASE(binds_on_both_sides) {
  BOOST_TEST(unifier.unify(list(x, read("#(2 \"s\")")), list(read("a"), y)));
  BOOST_TEST(value(list(x, y)) == "(a #(2 \"s\"))");
  BOOST_TEST(!unifier.unify(y, read("#(2 \"t\")")));
}

BOOST_AUTO_TEST_CASE(the_occurs_check_follows_bindings) {
  BOOST_TEST(unifier.unify(y, list(x)));
  BOOST_TEST(!unifier.unify(x, list(z, y)));
}

BOOST_AUTO_TEST_CASE(an_alias_exposes_its_target_to_the_occurs_check) {
  const Term older = unifier.substitution.fresh();
  const Term newer = unifier.substitution.fresh();
  const Term holder = list(capture(newer));
  BOOST_TEST(unifier.unify(newer, older));
  BOOST_TEST(!unifier.unify(older, holder));
}

BOOST_AUTO_TEST_CASE(a_ground_value_is_marked_when_it_is_bound) {
  BOOST_TEST(unifier.unify(list(x, y), list(read("(a (b))"), list(z))));
  BOOST_TEST(unifier.walk(x).term.cdr().known_ground());
  BOOST_TEST(!unifier.walk(y).term.known_ground());
}

BOOST_AUTO_TEST_CASE(branches_do_not_see_each_other) {
  Unifier other = fork();
  BOOST_TEST(unifier.unify(x, read("left")));
  BOOST_TEST(other.walk(x).term.is_variable());
  BOOST_TEST(other.disunify(x, read("left")));
  BOOST_TEST(other.unify(x, read("right")));
  BOOST_TEST(value(x) == "left");
}

BOOST_AUTO_TEST_CASE(a_disequality_fails_only_when_every_pair_is_equal) {
  BOOST_TEST(unifier.disunify(list(x, y), read("(1 2)")));
  BOOST_TEST(unifier.unify(y, read("2")));
  BOOST_TEST(fork().unify(x, read("3")));
  BOOST_TEST(!unifier.unify(x, read("1")));
}

BOOST_AUTO_TEST_CASE(a_disequality_of_variables_follows_aliases) {
  BOOST_TEST(unifier.disunify(y, z));
  BOOST_TEST(unifier.unify(z, x));
  BOOST_TEST(!fork().unify(x, y));
  BOOST_TEST(unifier.unify(x, read("(a)")));
  BOOST_TEST(!unifier.unify(y, read("(a)")));
}

BOOST_AUTO_TEST_CASE(absento_moves_down_to_new_variables) {
  BOOST_TEST(unifier.absent(read("k"), x));
  BOOST_TEST(unifier.unify(x, list(read("a"), y)));
  BOOST_TEST(!unifier.unify(y, read("#((k))")));
}

BOOST_AUTO_TEST_CASE(types_are_disjoint) {
  BOOST_TEST(unifier.constrain(*Type::create(Sort::number, read("num")), x));
  BOOST_TEST(unifier.constrain(*Type::create(Sort::symbol, read("sym")), y));
  BOOST_TEST(!fork().unify(x, y));
  BOOST_TEST(!fork().unify(x, read("a")));
  BOOST_TEST(unifier.unify(list(x, y), read("(1.5 a)")));
}

BOOST_AUTO_TEST_CASE(only_extended_shapes_are_left_to_the_rules) {
  unifier.extensions.add({Shape::vector, read("#(set 0)"), true}, false);
  BOOST_TEST(unifier.unify(list(x, read("#(other 1)")), read("(1 #(other 1))")));
  BOOST_TEST(unifier.agenda.empty());
  BOOST_TEST(unifier.unify(read("(#(set 1))"), read("(#(set 2))")));
  BOOST_REQUIRE_EQUAL(unifier.agenda.errands.size(), 1U);
  BOOST_TEST(show(unifier.agenda.errands[0].terms.right) == "#(set 2)");
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace chrkanren::test
