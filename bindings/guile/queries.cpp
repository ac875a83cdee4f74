// Running queries: all at once, an answer at a time, or a step at a time.
#include "answer/reifier.hpp"
#include "answer/view.hpp"
#include "heap/room.hpp"
#include "primitives.hpp"
#include "scheme_observer.hpp"
#include "search/trial.hpp"
#include "stores/store_value.hpp"
#include "term/host.hpp"
#include "term/long_list.hpp"

namespace chrkanren::guile {
namespace {

// The search for the answers of a query's site.
struct Run {
  Run(Query& query, Link& link, Observer* observer, const Image* told)
      : machine(query,
                told != nullptr ? told->state() : State{Substitution(query.extent.owner()), {}},
                observer),
        search(machine, Search::usual_strides(query)) {
    Branch& branch = machine.branch;
    const std::span variables =
        branch.spare_registers(link.register_count).first(link.site->source.parameter_count);
    for (Term& variable : variables) variable = capture(branch.substitution().fresh());
    values = list_of(variables);
    // They are never bound in place, so one that Scheme keeps is a plain variable afterwards.
    branch.substitution().share();
    branch.swap_registers();
    branch.evaluator.link = query.origin = &link;
    if (told != nullptr) branch.lookups.modes = told->modes;
    const auto last = told != nullptr ? Continuation::Kind::answer : Continuation::Kind::reify;
    branch.continuations.push(last, 1).terms = {values, {}};
    search.set_stream(Pause::of(branch, *link.code, 0));
    search.enter();
  }

  Machine machine;
  Search search;
  Term values;  // the list of the query's variables
};

Dialect dialect_for(const Program& program, const SchemeObserver* observer) {
  Dialect dialect = program.dialect();
  if (observer != nullptr && observer->wants_goals()) {
    dialect.is_narrated = true;
    dialect.has_decision_trees = dialect.has_superinstructions = false;
  }
  return dialect;
}

// A query and how far it has come.
class QueryCursor {
 public:
  QueryCursor(const Program& program, Format format, SchemeObserver* observer, Term site,
              Term externals)
      : observer_(observer),
        query_(program, Judge::arbiter(), dialect_for(program, observer)),
        reifier_(query_.extent, format),
        unstarted_(&query_.linker.link(site, site, externals)) {}

  // Runs `body` between two steps of the search.
  template <class Body>
  SCM enter(Lifetime lifetime, Body body) {
    const auto guarded = [&] {
      if (unstarted_ != nullptr) start();
      if (run_ == nullptr) {
        raise_error("this search cannot go on: it was interrupted in the middle of a step");
      }
      const auto on_escape = [](auto* cursor) { static_cast<QueryCursor*>(cursor)->recover(); };
      scm_dynwind_unwind_handler(on_escape, this, {});
      return body();
    };
    return query_.extent.enter(lifetime, guarded).scm();
  }
  // For a query that will not be entered again.
  void finish() { Heap::keep_as_spare(std::exchange(run_, nullptr)); }

  void unlink_if_broken() const {
    if (run_ == nullptr && unstarted_ == nullptr) query_.extent.lease().unlink_variables();
  }

  // Makes it a `tell`, which starts from this store, and whose answers are stores.
  void tell(StoreValue& store) { told_ = &store; }

  // Each gives an answer or nothing. One whose reification was cut short comes first.
  Term next_answer() { return advance(&Search::next_answer); }
  Term step() { return advance(&Search::step); }

  bool is_exhausted() const { return !owes_answer_ && run_->search.stream()->is_exhausted(); }
  Term view() const { return view_stream(*run_->search.stream(), run_->values); }
  Term values() const { return run_->values; }
  Branch& observed() const { return *observer_->branch(); }

 private:
  void start() {
    if (told_ != nullptr) image_ = &told_->image_for(query_);
    run_ = new (Heap::take_spare(sizeof(Run))) Run(query_, *unstarted_, observer_, image_);
    unstarted_ = nullptr;
  }

  [[gnu::always_inline]] Term advance(Search::Outcome (Search::*how)()) {
    owes_answer_ = owes_answer_ || (run_->search.*how)() == Search::Outcome::answered;
    return owes_answer_ ? reify() : Term();
  }

  Term reify() {
    Branch& branch = run_->machine.branch;
    const Term answer = told_ != nullptr ? Term::object(StoreValue::after(*image_, branch))
                                         : reifier_.answer(branch, run_->values);
    if (observer_ != nullptr) observer_->answered(branch, answer);
    query_.extent.note_answer(answer.scm());
    branch.substitution().release();
    owes_answer_ = false;
    return answer;
  }

  void recover() {
    // Reification may have been left in a search of its own.
    query_.extent.search() = &run_->search;
    if (!run_->search.is_in_a_step()) return;
    // It may have filled the heap, and a stale word on some stack must not keep all that alive.
    std::ranges::fill(std::as_writable_bytes(std::span(std::exchange(run_, nullptr), 1)),
                      std::byte{});
    query_.tables = nullptr;
    query_.extent.search() = nullptr;
  }

  [[maybe_unused]] Tag tag_ = tag_of<QueryCursor>;
  bool owes_answer_ = false;  // the machine holds the state of an answer that nobody has had
  SchemeObserver* observer_;
  Query query_;
  Reifier reifier_;
  Link* unstarted_;
  StoreValue* told_ = nullptr;
  const Image* image_ = nullptr;
  Run* run_ = nullptr;
};

QueryCursor& cursor_of(SCM query) { return unwrap<QueryCursor>(query, "query"); }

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

constinit Term paper_format;

// `setting` is #f, or a pair of a procedure and whether to tell it of each goal.
SchemeObserver* observer_from(Term setting) {
  return setting.is_pair() ? make<SchemeObserver>(setting.car(), setting.cdr().is_true()) : nullptr;
}

SCM make_query(SCM lowered, SCM externals, SCM rulebook, SCM optimize, SCM format, SCM observer) {
  const Program& program = unwrap<Rulebook>(rulebook, "rulebook").program(techniques_in(optimize));
  return wrap(make<QueryCursor>(program,
                                Term(format) == paper_format ? Format::paper : Format::minikanren,
                                observer_from(Term(observer)), Term(lowered), Term(externals)));
}

// Up to `count` answers, or all of them if it is #f, from a query that is not used otherwise.
SCM take_answers(QueryCursor& cursor, Lifetime lifetime, SCM count) {
  const std::size_t wanted = Term(count).is_fixnum() ? scm_to_size_t(count) : SIZE_MAX;
  SCM all = cursor.enter(lifetime, [&] {
    LongList answers;
    while (answers.size() < wanted) {
      const Term answer = cursor.next_answer();
      if (!answer) break;
      answers.add(answer);
    }
    return answers.end();
  });
  cursor.finish();
  return all;
}

SCM finish(SCM query, SCM count) {
  return take_answers(cursor_of(query), Lifetime::one_entry, count);
}

SCM tell(SCM query, SCM store, SCM count) {
  cursor_of(query).tell(unwrap<StoreValue>(store, "store"));
  return take_answers(cursor_of(query), Lifetime::telling, count);
}

// An interrupt can come between a primitive's return and the use of its result, so a lazy query
// delivers its answers into a list instead. The last pair of that list has #f for a cdr, and is
// the place for the next answer. This leaves `place` alone if another reader has had it filled.
template <Term (QueryCursor::*Advance)()>
SCM deliver(SCM query, SCM place) {
  QueryCursor& cursor = cursor_of(query);
  if (!Term(place).is_pair()) scm_wrong_type_arg_msg("chrkanren", 0, place, "pair");
  return cursor.enter(Lifetime::resumable, [&] {
    const Term no = Term::boolean(false);
    if (Term(place).cdr() != no) return no;
    const Term next_place = cons(no, no);
    if (const Term answer = (cursor.*Advance)()) {
      SCM_SETCAR(place, answer.scm());
      std::atomic_thread_fence(std::memory_order_release);
      SCM_SETCDR(place, next_place.scm());
    }
    return no;
  });
}

SCM is_exhausted(SCM query) {
  QueryCursor& cursor = cursor_of(query);
  return cursor.enter(Lifetime::resumable, [&] { return Term::boolean(cursor.is_exhausted()); });
}

SCM stream_of(SCM query) {
  QueryCursor& cursor = cursor_of(query);
  return cursor.enter(Lifetime::resumable, [&] { return cursor.view(); });
}

SCM collect(SCM query) {
  cursor_of(query).unlink_if_broken();
  Heap::collect();
  release_spare_addresses();
  return SCM_UNSPECIFIED;
}

Branch& observed(SCM query) { return cursor_of(query).observed(); }

// The next seven are for an observer, about the branch that it is being told of.
SCM walk_of(SCM query, SCM term) {
  return capture(observed(query).substitution().walk(Term(term)).term).scm();
}

// What stands for the goal that is starting, until that has given its answer.
SCM mark_of(SCM query) { return scm_from_pointer(observed(query).continuations.top, nullptr); }

SCM is_within(SCM query, SCM mark) {
  const auto* marked = static_cast<const Continuation*>(scm_to_pointer(mark));
  const Continuation* each = observed(query).continuations.top;
  while (each != marked && each->next != nullptr && each->level >= marked->level) each = each->next;
  return scm_from_bool(each == marked);
}

// Whether something else would make up for the branch's failure, as in the test of a `conda`.
SCM is_tentative(SCM query) {
  const Enclosure around = observed(query).continuations.enclosure();
  return scm_from_bool(includes(around, Enclosure::attempt) ||
                       includes(around, Enclosure::exhaustive));
}

SCM view_of(SCM query, SCM term) {
  return view_term(observed(query).substitution(), Term(term)).scm();
}

SCM state_of(SCM query) {
  Branch& branch = observed(query);
  const Substitution& substitution = branch.substitution();
  return cons(view_term(substitution, cursor_of(query).values()),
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
  ensure_tag<QueryCursor>("query");
  paper_format = Term::symbol("paper");
  define("techniques", technique_list);
  define("make-query", make_query);
  define("query-answer!", deliver<&QueryCursor::next_answer>);
  define("query-finish!", finish);
  define("query-tell!", tell);
  define("query-step!", deliver<&QueryCursor::step>);
  define("query-exhausted?", is_exhausted);
  define("query-stream", stream_of);
  define("query-walk", walk_of);
  define("query-mark", mark_of);
  define("query-within?", is_within);
  define("query-tentative?", is_tentative);
  define("query-view", view_of);
  define("query-state", state_of);
  define("query-obstacles", obstacles_of);
  define("collect-search", collect);
  define("callback-count", callback_count);
}

}  // namespace chrkanren::guile
