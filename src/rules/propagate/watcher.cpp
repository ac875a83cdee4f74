#include "rules/propagate/watcher.hpp"

#include "state/survey.hpp"

namespace chrkanren {
namespace {

// Sizes, in pairs and in fields of other compound terms.
constexpr std::size_t small_term = 64;
constexpr std::size_t huge_term = 512;
// Each binding of a surveyed variable checks every lookout, so there may be only a few.
constexpr std::size_t most_lookouts = 16;

// Looks at no more than `patience` suspensions, since watching twice does no harm.
bool is_watched_by(const Suspension* suspensions, const Constraint& constraint, int patience) {
  for (const Suspension* each = suspensions; each != nullptr && patience-- > 0; each = each->next) {
    if (each->is_watcher() && &each->watcher->original() == &constraint) return true;
  }
  return false;
}

}  // namespace

// Returns the term walked, and marked if it proves to be ground.
[[gnu::always_inline]] inline Term Watcher::collect(const Plan& plan, Term term, Reach reach,
                                                    Variables& found) const {
  term = substitution().walk(term).term;
  if (term.known_ground()) return term;
  if (term.is_variable()) {
    found.each.push(term);
    return term;
  }
  return term.is_compound() ? collect_compound(plan, term, reach, found) : term.as_ground();
}

Constraint& Watcher::store_open(const Plan& plan, Terms arguments) {
  Variables variables;
  Stack<Term, 8> walked;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    walked.push(collect(plan, arguments[i], plan.reaches[i], variables));
  }
  Constraint& constraint = store_.insert(substitution(), plan, walked.items(), variables.empty());
  for (const Term variable : variables.each.items()) {
    const Walked now = substitution().walk(variable);
    if (!is_watched_by(now.suspensions, constraint, 1)) watch(constraint, now);
  }
  if (!variables.huge.empty()) look_out(constraint, variables.huge);
  return constraint;
}

void Watcher::watch_arguments(Constraint& constraint) {
  Variables variables;
  const Terms arguments = constraint.arguments();
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    collect(constraint.plan(), arguments[i], constraint.plan().reaches[i], variables);
  }
  watch_each(constraint, variables);
}

void Watcher::watch_all(Constraint& constraint, Terms terms) {
  Variables variables;
  for (const Term term : terms) collect(constraint.plan(), term, whole_term, variables);
  watch_each(constraint, variables);
}

// `value` has just become part of one of the arguments.
void Watcher::watch_value(Constraint& constraint, Term value) {
  Variables variables;
  if (collect_within(small_term, value, variables)) return watch_each(constraint, variables);
  const Terms arguments = constraint.arguments();
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (constraint.plan().reaches[i] == whole_term &&
        !collect_within(small_term, arguments[i], variables)) {
      watch_all(constraint, {&value, 1});
      return;
    }
  }
  watch_arguments(constraint);
}

Term Watcher::collect_compound(const Plan& plan, Term term, Reach reach, Variables& found) const {
  if (const Term small = collect_within(small_term, term, found)) return small;
  if (reach < whole_term) {
    collect_near(term, reach, found);
    return term;
  }
  const Survey survey = Surveyor::survey(substitution(), term);
  if (!collect_within(may_look_out(plan) ? huge_term : SIZE_MAX, survey.resolved, found)) {
    found.huge = found.huge.with(survey.ages);
  }
  return survey.resolved;
}

// Gives nothing, and collects nothing, if the term is larger than `limit`.
Term Watcher::collect_within(std::size_t limit, Term term, Variables& found) const {
  const std::size_t before = found.each.size();
  std::size_t size = 0;
  const auto outcome = substitution().scan(
      term, [&](Walked variable) { return found.each.push(variable.term), true; },
      [&](Term part) { return (size += part.is_pair() ? 1 : part.arity()) > limit; });
  if (size <= limit) return outcome == Substitution::Scan::ground ? term.as_ground() : term;
  found.each.truncate(before);
  return {};
}

void Watcher::collect_near(Term term, Reach reach, Variables& found) const {
  if (reach == 0) return;
  term = substitution().walk(term).term;
  if (term.is_variable()) return found.each.push(term);
  if (reach == 1 || term.known_ground() || !term.is_compound()) return;
  for (std::size_t i = 0; i < term.arity(); ++i) collect_near(term.child(i), reach - 1, found);
}

void Watcher::watch_each(Constraint& constraint, const Variables& variables) {
  for (const Term variable : variables.each.items()) {
    if (constraint.has_always_watched(variable)) continue;
    const Walked walked = substitution().walk(variable);
    if (!is_watched_by(walked.suspensions, constraint.original(), 8)) watch(constraint, walked);
  }
  if (!variables.huge.empty()) look_out(constraint, variables.huge);
}

bool Watcher::may_look_out(const Plan& plan) const {
  if (!plan.may_look_out) return false;
  std::size_t count = 0;
  for (const Lookout* each = substitution().lookouts(); each != nullptr; each = each->next) {
    if (store_.current(*each->watcher) != nullptr) ++count;
  }
  return count < most_lookouts;
}

void Watcher::look_out(Constraint& constraint, Ages ages) {
  const Lookout* kept = nullptr;
  for (const Lookout* each = substitution().lookouts(); each != nullptr; each = each->next) {
    if (each->watcher->identity() == constraint.identity()) {
      ages = ages.with(each->ages);
    } else if (store_.current(*each->watcher) != nullptr) {
      kept = make<Lookout>(each->watcher, each->ages, kept);
    }
  }
  substitution().set_lookouts(make<Lookout>(&constraint, ages, kept));
}

void Watcher::watch(Constraint& constraint, Walked variable) {
  const Plan& plan = constraint.plan();
  if (plan.exposure > exposure_of(variable.suspensions) && variable.suspensions != nullptr) {
    unifier_.expose(variable.term, plan.exposure);
    variable = unifier_.walk(variable.term);
  }
  // A new disequality constrains its variables. It tells other disequalities nothing.
  if (is_disequality(constraint)) {
    for (const Suspension* suspension = variable.suspensions;
         suspension != nullptr && suspension->summary.heeded; suspension = suspension->next) {
      if (suspension->kind == Suspension::Kind::heeded && !is_disequality(*suspension->watcher)) {
        unifier_.agenda.woken.push_back({suspension->watcher, {}});
      }
    }
  }

  Suspension* suspension = make<Suspension>(
      plan.heeds ? Suspension::Kind::heeded : Suspension::Kind::watched, variable.suspensions);
  suspension->watcher = &constraint;
  suspension->summary.heeded = suspension->summary.heeded || plan.heeds;
  suspension->summary.exposure = std::max<Exposure>(suspension->summary.exposure, plan.exposure);
  const auto is_stale = [this](const Suspension& old) {
    return old.is_watcher() && store_.current(*old.watcher) == nullptr;
  };
  while (suspension->next != nullptr && is_stale(*suspension->next)) {
    suspension->next = suspension->next->next;
  }

  // Sweeping once for as many additions as the list has entries keeps both time and space linear.
  if (suspension->summary.watchers_until_sweep-- == 0) {
    std::size_t kept = 0;
    bool has_stale = false;
    for (const Suspension* old = suspension->next; old != nullptr; old = old->next) {
      if (is_stale(*old)) {
        has_stale = true;
      } else {
        ++kept;
      }
    }
    if (has_stale) suspension->next = without(suspension->next, is_stale);
    suspension->summary.watchers_until_sweep =
        static_cast<std::uint16_t>(std::clamp<std::size_t>(kept, 8, 0xffff));
  }
  substitution().set_suspensions(variable.term.variable(), suspension);
}

void Watcher::prepare_to_wake(Vec<WakeUp>& wake_ups) {
  auto end = wake_ups.begin();
  for (const WakeUp wake_up : wake_ups) {
    if (Constraint* watcher = store_.current(*wake_up.watcher)) *end++ = {watcher, wake_up.value};
  }
  wake_ups.erase(end, wake_ups.end());
  // A variable lists its watchers newest first, so most often this is all the sorting they need.
  std::ranges::reverse(wake_ups);
  const auto identity = [](const WakeUp& wake_up) { return wake_up.watcher->identity(); };
  if (!std::ranges::is_sorted(wake_ups, {}, identity)) std::ranges::sort(wake_ups, {}, identity);

  std::size_t kept = 0;
  for (const WakeUp wake_up : wake_ups) {
    const bool is_new = kept == 0 || identity(wake_ups[kept - 1]) != identity(wake_up);
    if (is_new) wake_ups[kept++] = wake_up;
    Constraint*& constraint = wake_ups[kept - 1].watcher;
    // A disequality is posted anew when its turn comes.
    if (is_disequality(*constraint)) continue;
    if (!constraint->plan().is_solitary) {
      if (is_new) constraint = &store_.refile(substitution(), *constraint);
      if (wake_up.value && !wake_up.value.known_ground()) watch_value(*constraint, wake_up.value);
    } else if (is_new && kept > 1) {
      // Bodies that run before its turn may bind its other variables, so it must watch them too.
      watch_arguments(*constraint);
    }
  }
  wake_ups.resize(kept);
}

}  // namespace chrkanren
