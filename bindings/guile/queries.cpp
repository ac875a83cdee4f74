// Running queries: all at once, an answer at a time, or a step at a time.
#include "answer/reifier.hpp"
#include "answer/view.hpp"
#include "primitives.hpp"
#include "scheme_observer.hpp"
#include "search/trial.hpp"
#include "term/host.hpp"
#include "term/long_list.hpp"

namespace chrkanren::guile {
namespace {

// The search for the answers of a query's site.
struct Run {
  Run(Query& query, Link& link, Observer* observer)
      : machine(query, State{Substitution(query.extent.owner()), {}}, observer),
        search(machine, Search::usual_strides(query)) {
    Branch& branch = machine.branch;
    const std::span variables =
        branch.spare_registers(link.register_count).first(link.site->source.parameter_count);
    for (Term& variable : variables) variable = capture(branch.substitution().fresh());
    values = list_of(variables);
    branch.swap_registers();
    branch.evaluator.link = query.origin = &link;
    branch.continuations.push(Continuation::Kind::reify, 1).terms = {values, {}};
    search.set_stream(Pause::of(branch, *link.code, 0));
    search.enter();
  }

  Machine machine;
  Search search;
  Term values;  // the list of the query's variables
};

struct Cursor {
  Cursor(const Program& program, Format format, SchemeObserver* observer)
      : observer(observer), query(program, Judge::arbiter()), reifier(query.extent, format) {}

  Term reify() {
    const Term answer = reifier.answer(run->machine.branch, run->values);
    if (query.extent.is_limited()) query.extent.answers().push_back(answer);
    if (observer != nullptr) observer->answered(run->machine.branch, answer);
    run->machine.branch.substitution().release();
    return answer;
  }

  // Runs `body` on the search, between two of its steps.
  template <class Body>
  SCM enter(Body body) {
    if (run == nullptr || run->search.is_in_a_step()) {
      raise_error("this search cannot go on: it was interrupted in the middle of a step");
    }
    const auto guarded = [&] {
      scm_dynwind_unwind_handler(
          [](auto* cursor) { static_cast<Cursor*>(cursor)->drop_if_broken(); }, this, {});
      return body(run->search);
    };
    return query.extent.enter(guarded).scm();
  }

  // It may have filled the heap, and a stale word on some stack must not keep all that alive.
  void drop_if_broken() {
    if (!run->search.is_in_a_step()) return;
    std::ranges::fill(std::as_writable_bytes(std::span(std::exchange(run, nullptr), 1)),
                      std::byte{});
    query.tables = nullptr;
    query.extent.search() = nullptr;
  }

  Tag tag = tag_of<Cursor>;
  SchemeObserver* observer;
  Query query;
  Reifier reifier;
  Run* run = nullptr;
};

Cursor& cursor_of(SCM query) { return unwrap<Cursor>(query, "query"); }

SCM technique_list() {
  ListBuilder names;
  for (const std::string_view name : technique_names) names.add(Term::symbol(name));
  return names.end_with(Term::nil()).scm();
}

// `setting` is #t for all, #f for none, or a list of the names of those to leave out.
Techniques techniques_in(SCM setting) {
  Techniques used = scm_is_true(setting) ? Techniques::all() : Techniques::none();
  for (Term rest(setting); rest.is_pair(); rest = rest.cdr()) {
    const auto* found = std::ranges::find(technique_names, rest.car(), Term::symbol);
    if (found == std::end(technique_names)) {
      raise_error("~s is none of the techniques ~s", rest.car(), Term(technique_list()));
    }
    used = used.without(static_cast<Technique>(found - technique_names));
  }
  return used;
}

SCM make_query(SCM lowered, SCM externals, SCM rulebook, SCM optimize, SCM format, SCM observer) {
  const Program& program = unwrap<Rulebook>(rulebook, "rulebook").program(techniques_in(optimize));
  static const Term paper = Term::symbol("paper");
  auto* cursor =
      make<Cursor>(program, Term(format) == paper ? Format::paper : Format::minikanren,
                   scm_is_true(observer) ? make<SchemeObserver>(Term(observer)) : nullptr);
  Link& link = cursor->query.linker.link(Term(lowered), Term(lowered), Term(externals));
  cursor->run = new (Heap::take_spare(sizeof(Run))) Run(cursor->query, link, cursor->observer);
  return wrap(cursor);
}

// Up to `count` further answers; all of them if it is #f.
Term answers_of(Cursor& cursor, SCM count) {
  const std::size_t wanted = Term(count).is_fixnum() ? scm_to_size_t(count) : SIZE_MAX;
  Search& search = cursor.run->search;
  LongList answers;
  while (answers.size() < wanted && search.next_answer() == Search::Outcome::answered) {
    answers.add(cursor.reify());
  }
  return answers.end();
}

SCM take(SCM query, SCM count) {
  Cursor& cursor = cursor_of(query);
  return cursor.enter([&](Search&) { return answers_of(cursor, count); });
}

// Likewise, for a query that will not be used again.
SCM finish(SCM query, SCM count) {
  Cursor& cursor = cursor_of(query);
  SCM answers = take(query, count);
  Heap::keep_as_spare(std::exchange(cursor.run, nullptr));
  return answers;
}

// A list of the answer that one step gave, or of none.
SCM step(SCM query) {
  Cursor& cursor = cursor_of(query);
  return cursor.enter([&](Search& search) {
    return search.step() == Search::Outcome::answered ? list(cursor.reify()) : Term::nil();
  });
}

SCM is_exhausted(SCM query) {
  return cursor_of(query).enter(
      [](Search& search) { return Term::boolean(search.stream()->is_exhausted()); });
}

SCM stream_of(SCM query) {
  Cursor& cursor = cursor_of(query);
  return cursor.enter(
      [&](Search& search) { return view_stream(*search.stream(), cursor.run->values); });
}

SCM collect() {
  Heap::collect();
  return SCM_UNSPECIFIED;
}

Branch& observed(SCM query) { return *cursor_of(query).observer->branch(); }

// The next three are for an observer, about the branch that it is being told of.
SCM view_of(SCM query, SCM term) {
  return view_term(observed(query).substitution(), Term(term)).scm();
}

SCM state_of(SCM query) {
  Branch& branch = observed(query);
  const Substitution& substitution = branch.substitution();
  return cons(view_term(substitution, cursor_of(query).run->values),
              view_store(substitution, branch.store()))
      .scm();
}

// ((constraint (rule head stopper) ...) ...), where `stopper` is #f if the rule has fired.
SCM obstacles_of(SCM query) {
  Branch& branch = observed(query);
  Vec<Term> report;
  for (Constraint* constraint : branch.store().constraints()) {
    Vec<Term> entry{
        view_term(branch.substitution(), as_term(constraint->plan(), constraint->arguments()))};
    for (const auto [occurrence, clause] : branch.propagator.obstacles(*constraint)) {
      entry.push_back(list(occurrence->rule->description, occurrence->head().text,
                           clause != nullptr ? clause->text : Term::boolean(false)));
    }
    report.push_back(list_of(entry));
  }
  return list_of(report).scm();
}

SCM callback_count() { return scm_from_uint64(Extent::calls_in_this_thread()); }

}  // namespace

void define_query_primitives() {
  ensure_tag<Cursor>("query");
  define("techniques", technique_list);
  define("make-query", make_query);
  define("query-take!", take);
  define("query-finish!", finish);
  define("query-step!", step);
  define("query-exhausted?", is_exhausted);
  define("query-stream", stream_of);
  define("query-view", view_of);
  define("query-state", state_of);
  define("query-obstacles", obstacles_of);
  define("collect-searches", collect);
  define("callback-count", callback_count);
}

}  // namespace chrkanren::guile
