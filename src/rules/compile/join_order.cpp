// Plans a match. The partner about which most is known usually comes next, but each other order is
// ready too, for when the store makes it better. A guard comes as early as is safe.
#include "rules/compile/head_keys.hpp"
#include "rules/compile/range.hpp"
#include "rules/compile/stage_code.hpp"

namespace chrkanren {
namespace {

using Kind = Clause::Kind;

// With more partners left than this, there are too many orders to prepare.
constexpr std::size_t most_partners_to_permute = 5;

enum class Placing : std::uint8_t { waiting, filtered, done };

// How far a match has come.
struct Situation {
  Known known;
  Vec<Placing> progress;  // of each clause
};

bool could_raise(const Clause& clause) {
  return clause.is_predicate() || clause.kind == Kind::entailed ||
         !inspected_by_term(*clause.form).empty();
}

// Adds to a stage the guards that can be checked at its point.
class GuardPlacer {
 public:
  GuardPlacer(const Occurrence& occurrence, const Slots& bindable, Situation& point,
              Vec<Guard>& guards)
      : source_(occurrence.rule->site.source),
        clauses_(*occurrence.reading),
        bindable_(bindable),
        known_(point.known),
        progress_(point.progress),
        guards_(guards) {}

  void place_ready() {
    for (std::size_t i = 0; i < clauses_.size(); ++i) {
      const Clause& guard = clauses_[i];
      if (guard.is_head() || progress_[i] == Placing::done || !has_its_variables(guard)) continue;
      const bool left_is_done = std::ranges::all_of(std::span(progress_).first(i),
                                                    [](Placing p) { return p == Placing::done; });
      if (left_is_done || !could_raise(guard)) {
        place(i, false);
        return place_ready();
      }
      if (guard.is_predicate() && progress_[i] == Placing::waiting &&
          missing(*guard.form).empty()) {
        place(i, true);
      }
    }
  }

  void place_rest() {
    for (std::size_t i = 0; i < clauses_.size(); ++i) {
      if (progress_[i] != Placing::done) place(i, false);
    }
  }

 private:
  // The rule variables of a form that have no value yet.
  Slots missing(const Form& form) const {
    Slots slots;
    for (const Slot slot : form.uses) {
      if (slot < source_.parameter_count && !known_.has(slot)) slots.push_back(slot);
    }
    return slots;
  }

  bool has_its_variables(const Clause& guard) const {
    if (guard.kind == Kind::equation &&
        (missing(guard.form->part(0)).empty() || missing(guard.form->part(1)).empty())) {
      return true;
    }
    return std::ranges::none_of(missing(*guard.form), [&](Slot slot) {
      return std::ranges::binary_search(bindable_, slot);
    });
  }

  void place(std::size_t index, bool is_filter) {
    const Guard& guard =
        guards_.emplace_back(Guard{index, is_filter, missing(*clauses_[index].form)});
    for (const Slot slot : guard.creates) known_.add(slot);
    progress_[index] = is_filter ? Placing::filtered : Placing::done;
  }

  const Source& source_;
  const Vec<Clause>& clauses_;
  const Slots& bindable_;
  Known& known_;
  Vec<Placing>& progress_;
  Vec<Guard>& guards_;
};

class Planner {
 public:
  explicit Planner(Occurrence& occurrence)
      : occurrence_(occurrence), clauses_(*occurrence.reading) {
    for (const Clause& clause : clauses_) {
      if (clause.is_head() || clause.kind == Kind::equation) {
        bindable_ = merged(bindable_, clause.form->uses);
      }
    }
  }

  // Returns what is known when the match is complete.
  Known plan(Known known) {
    complete(occurrence_.first, {std::move(known), Vec<Placing>(clauses_.size())}, true);
    return known_at_end_;
  }

 private:
  // Orders that reach the same point share all that follows it.
  struct Junction {
    Vec<Placing> progress;
    Vec<const Stage*> next;
  };

  void complete(Stage& stage, Situation point, bool is_usual) {
    const auto clause = static_cast<std::size_t>(stage.head - clauses_.data());
    stage.place = static_cast<std::uint32_t>(
        std::ranges::count_if(std::span(clauses_).first(clause), &Clause::is_head));
    const Known before = point.known;
    for (const Slot slot : stage.head->form->uses) point.known.add(slot);
    point.progress[clause] = Placing::done;
    GuardPlacer placer(occurrence_, bindable_, point, stage.guards);
    placer.place_ready();
    if (const Vec<const Clause*> heads = heads_left(point); !heads.empty()) {
      stage.next = junction_at(point, heads, is_usual);
    } else {
      placer.place_rest();
      known_at_end_ = point.known;
    }
    if (&stage != &occurrence_.first) stage.range = range_of(occurrence_, stage, before);
    occurrence_.register_count =
        std::max(occurrence_.register_count, compile_stage(occurrence_, before, stage));
  }

  // The one with the most known variables first.
  Vec<const Clause*> heads_left(const Situation& point) const {
    Vec<const Clause*> heads;
    for (std::size_t i = 0; i < clauses_.size(); ++i) {
      if (clauses_[i].is_head() && point.progress[i] != Placing::done) {
        heads.push_back(&clauses_[i]);
      }
    }
    if (heads.empty()) return heads;
    const auto best = std::ranges::max_element(
        heads, {}, [&](const Clause* head) { return point.known.among(head->form->uses).size(); });
    std::rotate(heads.begin(), best, best + 1);
    return heads;
  }

  Vec<const Stage*> junction_at(const Situation& point, const Vec<const Clause*>& heads,
                                bool is_usual) {
    const auto met = std::ranges::find(junctions_, point.progress, &Junction::progress);
    if (met != junctions_.end()) return met->next;
    const Vec<const Clause*> linked = linked_to_first(heads, point.known);
    Vec<const Stage*> next;
    for (const Clause* head : heads) {
      Stage& stage = partner(*head, point.known);
      stage.is_usual = is_usual && next.empty();
      stage.narrows = std::ranges::find(linked, head) != linked.end();
      complete(stage, point, stage.is_usual);
      next.push_back(&stage);
      if (heads.size() > most_partners_to_permute) break;
    }
    junctions_.push_back({point.progress, next});
    return next;
  }

  // The heads that a chain of unknown variables connects with the first.
  static Vec<const Clause*> linked_to_first(const Vec<const Clause*>& heads, const Known& known) {
    Vec<const Clause*> linked{heads.front()};
    for (std::size_t done = 0; done < linked.size(); ++done) {
      const Slots& uses = linked[done]->form->uses;
      const auto is_shared = [&](Slot slot) {
        return !known.has(slot) && std::ranges::binary_search(uses, slot);
      };
      for (const Clause* head : heads) {
        if (std::ranges::find(linked, head) != linked.end()) continue;
        if (std::ranges::any_of(head->form->uses, is_shared)) linked.push_back(head);
      }
    }
    return linked;
  }

  Stage& partner(const Clause& head, const Known& known) {
    Stage& stage = *make<Stage>(&head);
    stage.number = static_cast<std::uint32_t>(occurrence_.stages.size());
    occurrence_.stages.push_back(&stage);
    choose_keys(stage, known);
    return stage;
  }

  Occurrence& occurrence_;
  const Vec<Clause>& clauses_;
  Slots bindable_;  // by a head or an equation
  Vec<Junction> junctions_;
  Known known_at_end_{0};
};

}  // namespace

const Occurrence& plan_occurrence(const Rule& rule, const Vec<Clause>& reading, std::size_t active,
                                  Slots& bound) {
  const Clause& head = reading[active];
  const bool keeps_equation = head.kind == Kind::keep && head.callee != nullptr &&
                              head.callee->kind == Operator::Kind::unify;
  const bool forgets_nothing = std::ranges::count(reading, Kind::forget, &Clause::kind) == 0;
  Occurrence& occurrence = *make<Occurrence>(
      Occurrence{.rule = &rule,
                 .reading = &reading,
                 .first = {&head},
                 .forgets_active = head.kind == Kind::forget,
                 .fires_once = rule.waiting == nullptr && (forgets_nothing || keeps_equation),
                 .may_end_early = head.callee == nullptr ||
                                  (head.kind == Kind::forget && rule.waiting == nullptr),
                 .register_count = rule.site.source.slot_count()});
  for (const Clause& clause : reading) {
    if (!clause.is_head() || &clause == &occurrence.head()) continue;
    ++occurrence.partner_count;
    occurrence.forgets_partners |= clause.kind == Kind::forget;
    occurrence.partners |= clause.callee->signature;
  }
  const Source& source = rule.site.source;
  const Known known = Planner(occurrence).plan(Known(source.slot_count()));
  bound.clear();
  for (Slot slot = 0; slot < source.parameter_count; ++slot) {
    if (known.has(slot)) bound.push_back(slot);
  }
  return occurrence;
}

}  // namespace chrkanren
