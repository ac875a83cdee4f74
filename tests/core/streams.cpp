// The search, run on lowered forms with no macros involved.
#include "search/trial.hpp"
#include "support.hpp"

namespace chrkanren::test {
namespace {

// The goal may use the query's variables 0 and 1, and `(is slot datum)` for `==`.
// Gives the answers in order, with a dash for each step that only suspends.
std::string turns(const std::string& goal, bool optimize) {
  const std::string expand = "(let walk ((form '" + goal + R"())
      (cond ((not (pair? form)) form)
            ((eq? (car form) 'is) `(call #f (external 0) ,(cadr form) ',(caddr form)))
            (else (map walk form)))))";
  const Term externals = list(cons(Term::fixnum(static_cast<Fixnum>(Builtin::unify)), read("==")));
  const Term site =
      vector_of(std::array{read("query"), read("#f"), read("\"test\""), read("2"), read("#(x y)"),
                           externals, Term(scm_c_eval_string(expand.c_str())), read("#f")});
  auto* query = make<Query>(
      *make<Program>(std::span<const Rule* const>(),
                     optimize ? Techniques::all() : Techniques::none()),
      Judge::arbiter(), Dialect{.has_decision_trees = optimize, .has_superinstructions = optimize});
  auto* machine = make<Machine>(*query, State{Substitution(query->extent.owner()), {}}, nullptr);
  Branch& branch = machine->branch;
  Link& link = query->linker.link(site, site, vector_of(std::array{value_of(Builtin::unify)}));
  branch.evaluator.link = &link;
  branch.spare_registers(link.register_count);
  for (const Slot slot : {0, 1}) branch[slot] = capture(branch.substitution().fresh());
  const Term values = list(branch[0], branch[1]);
  branch.continuations.push(Continuation::Kind::answer, 1);

  Search search(*machine, Search::usual_strides(*query));
  search.set_stream(Pause::of(branch, *link.code, 0));
  std::string seen;
  for (Search::Outcome outcome{}; (outcome = search.step()) != Search::Outcome::exhausted;) {
    seen +=
        outcome == Search::Outcome::answered ? show(branch.substitution().resolve(values)) : "-";
  }
  return seen;
}

std::string answers(const std::string& goal, bool optimize) {
  std::string seen = turns(goal, optimize);
  std::erase(seen, '-');
  return seen;
}

void check_answers(const std::string& goal, const std::string& expected) {
  BOOST_TEST(answers(goal, false) == expected);
  BOOST_TEST(answers(goal, true) == expected);
}

}  // namespace

BOOST_AUTO_TEST_SUITE(streams)

BOOST_AUTO_TEST_CASE(fresh_suspends_once_and_an_answer_once_more) {
  BOOST_TEST(turns("(fresh (vector) (conj (is 0 a) (is 1 b)))", false) == "-(a b)-");
}

BOOST_AUTO_TEST_CASE(a_failed_clause_takes_no_turn) {
  BOOST_TEST(turns("(conj (is 0 a) (conde (is 0 b) (is 0 c) (is 1 d)))", false) == "-(a d)-");
}

BOOST_AUTO_TEST_CASE(mplus_swaps_after_a_suspension) {
  check_answers("(conj (is 1 0) (conde (fresh (vector) (is 0 late)) (is 0 early)))",
                "(early 0)(late 0)");
}

BOOST_AUTO_TEST_CASE(bind_interleaves_the_streams_of_its_answers) {
  check_answers("(conj (conde (is 0 a) (is 0 b)) (conde (is 1 1) (is 1 2) (is 1 3)))",
                "(a 1)(b 1)(a 2)(b 2)(a 3)(b 3)");
}

BOOST_AUTO_TEST_CASE(a_doomed_clause_still_delays_its_neighbours) {
  const std::string doomed = "(fresh (vector) (is 1 never))";
  check_answers(
      "(conj (is 1 0) (conde (conde " + doomed + doomed + "(is 0 slow)) (conde (is 0 quick))))",
      "(quick 0)(slow 0)");
}

BOOST_AUTO_TEST_CASE(conda_keeps_the_answers_of_its_test_and_condu_one) {
  const std::string clauses =
      " (conj (conde (is 0 a) (is 0 b)) (is 1 then)) (conj (is 0 c) (is 1 else)))";
  check_answers("(conda" + clauses, "(a then)(b then)");
  check_answers("(condu" + clauses, "(a then)");
}

BOOST_AUTO_TEST_CASE(mplus_takes_over_the_delay_that_both_sides_have) {
  const Stream* stream = mplus(empty_after(2), empty_after(5), 0);
  BOOST_REQUIRE(stream->kind == Stream::Kind::fork);
  BOOST_TEST(Delay{stream->delay} == 4U);
  BOOST_TEST(Delay{static_cast<const Fork*>(stream)->last->delay} == 3U);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace chrkanren::test
