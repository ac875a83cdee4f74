// The paper's `match`, with its recursion on the heads written as instructions:
//
//   no head is left              accept, if the history does not have this tuple
//   a head is left               find_partners, and then for each of them
//     it fits, and guards hold   go on to the next head
//     otherwise                  next_partner; after the last, that of the head before
#include "rules/propagate/match.hpp"

namespace chrkanren {
namespace {

constinit const Instruction no_match{.opcode = Opcode::reject, .handler = stop};

}  // namespace

struct Join {
  static const Instruction* find_partners(Evaluator& evaluator, const Instruction& self,
                                          Term* registers) {
    Matcher& matcher = *evaluator.matcher;
    if (!matcher.resumed_.empty()) return go_on_with_partners(evaluator, self, registers);
    const Stage& usual = *self.stage->next.front();
    const Address& address = matcher.planned_->addresses[usual.number];
    const PerConstraintStore* stored = matcher.store_.per_constraint(address.store_number);
    if (stored == nullptr) return find_any_partners(evaluator, self, registers);
    if (!stored->is_small()) return find_by_index(evaluator, self, registers, *stored, address);
    Partners& partners = *++matcher.latest_;
    partners.begin(matcher.finder_, {&usual, stored->all().chain});
    partners.sift(registers);
    return go(evaluator, usual.code, registers);
  }

  [[gnu::noinline]] static const Instruction* find_by_index(Evaluator& evaluator,
                                                            const Instruction& self,
                                                            Term* registers,
                                                            const PerConstraintStore& stored,
                                                            const Address& address) {
    Matcher& matcher = *evaluator.matcher;
    const Stage& usual = *self.stage->next.front();
    const Bucket* bucket = matcher.finder_.usual_at_hand(stored, address, usual, registers);
    if (bucket == nullptr) return find_any_partners(evaluator, self, registers);
    if (bucket->chain.empty()) return try_again(evaluator, *matcher.latest_, registers);
    return begin(evaluator, {&usual, bucket->chain}, registers);
  }

  [[gnu::noinline]] static const Instruction* find_any_partners(Evaluator& evaluator,
                                                                const Instruction& self,
                                                                Term* registers) {
    Matcher& matcher = *evaluator.matcher;
    return begin(evaluator, matcher.finder_.next_after(*matcher.planned_, *self.stage), registers);
  }

  // A match that is resumed keeps its place for a head while the earlier ones have their witnesses.
  [[gnu::noinline]] static const Instruction* go_on_with_partners(Evaluator& evaluator,
                                                                  const Instruction& self,
                                                                  Term* registers) {
    Matcher& matcher = *evaluator.matcher;
    const Cursor* place = &matcher.resumed_[matcher.partners().size()];
    if (!matcher.partners().empty() && &matcher.latest_->witness() != &place[-1].witness()) {
      matcher.resumed_ = {};
      return &self;
    }
    if (!place->stage->next.empty()) return begin(evaluator, *place, registers);
    matcher.resumed_ = {};
    return begin(evaluator, {place->stage, place->candidates.rest()}, registers);
  }

  [[gnu::always_inline]] static const Instruction* begin(Evaluator& evaluator, Cursor start,
                                                         Term* registers) {
    Matcher& matcher = *evaluator.matcher;
    (++matcher.latest_)->begin(matcher.finder_, start);
    return go(evaluator, start.stage->code, registers);
  }

  // `Arity` is zero for any.
  template <std::size_t Arity, Rivals Others>
  static const Instruction* next_partner(Evaluator& evaluator, const Instruction& self,
                                         Term* registers) {
    Matcher& matcher = *evaluator.matcher;
    Partners& partners = *matcher.latest_;
    while (!partners.has_ended()) {
      const Constraint* candidate = partners.next(matcher.finder_);
      if (candidate == nullptr) return attend(evaluator, self, registers);
      if (!partners.passes_sieve(*candidate) || is_taken(matcher, *candidate, Others)) continue;
      load<Arity>(self, *candidate, registers);
      return go(evaluator, self.next, registers);
    }
    return try_again(evaluator, *--matcher.latest_, registers);
  }

  [[gnu::noinline]] static const Instruction* attend(Evaluator& evaluator, const Instruction& self,
                                                     Term* registers) {
    Matcher& matcher = *evaluator.matcher;
    Partners& partners = *matcher.latest_;
    if (!partners.attend(matcher.finder_, address_of_latest(matcher)) ||
        is_taken(matcher, partners.witness(), Rivals::partners)) {
      return &self;
    }
    load<0>(self, partners.witness(), registers);
    return self.next;
  }

  template <std::size_t Arity>
  [[gnu::always_inline]] static void load(const Instruction& self, const Constraint& witness,
                                          Term* registers) {
    const Term* arguments = witness.arguments().data();
    const Register* places = self.registers;
    const std::size_t count = Arity > 0 ? Arity : self.a;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < count; ++i) registers[places[i]] = arguments[i];
  }

  [[gnu::always_inline]] static const Instruction* try_again(Evaluator& evaluator,
                                                             const Partners& head,
                                                             Term* registers) {
    return head.stage == nullptr ? &no_match : go(evaluator, head.stage->code, registers);
  }

  // No constraint fills two heads.
  [[gnu::always_inline]] static bool is_taken(const Matcher& matcher, const Constraint& candidate,
                                              Rivals others) {
    for (const Partners* earlier = matcher.latest_ - 1;
         others == Rivals::partners && earlier->stage != nullptr; --earlier) {
      if (&earlier->witness() == &candidate) return true;
    }
    return others != Rivals::none && &candidate == matcher.active_.stored();
  }

  static const Address& address_of_latest(const Matcher& matcher) {
    return matcher.planned_->addresses[matcher.latest_->stage->number];
  }

  [[gnu::noinline]] static const Instruction* report_misfits(Matcher& matcher,
                                                             const Instruction& self) {
    matcher.finder_.count_misfits(address_of_latest(matcher));
    return self.next;
  }
  static const Instruction* misfit(Evaluator& evaluator, const Instruction& self, Term* registers) {
    Matcher& matcher = *evaluator.matcher;
    return matcher.latest_->count_misfit() ? go(evaluator, self.next, registers)
                                           : report_misfits(matcher, self);
  }

  static const Instruction* check(Evaluator& evaluator, const Instruction& self,
                                  Term* /*registers*/) {
    const Matcher& matcher = *evaluator.matcher;
    const Clause& guard = (*matcher.planned_->occurrence->reading)[self.a];
    return matcher.guards_.holds(guard, self) ? self.next : self.other;
  }

  template <Rivals Others>
  static Handler next_partner_for(std::size_t arity) {
    constexpr std::array all{next_partner<0, Others>, next_partner<1, Others>,
                             next_partner<2, Others>, next_partner<3, Others>,
                             next_partner<4, Others>, next_partner<5, Others>};
    return all.at(arity < all.size() ? arity : 0);
  }
};

Handler joining_handler(const Instruction& instruction) {
  switch (instruction.opcode) {
    case Opcode::find_partners: return Join::find_partners;
    case Opcode::next_partner:
      switch (static_cast<Rivals>(instruction.b)) {
        case Rivals::none: return Join::next_partner_for<Rivals::none>(instruction.a);
        case Rivals::active: return Join::next_partner_for<Rivals::active>(instruction.a);
        default: return Join::next_partner_for<Rivals::partners>(instruction.a);
      }
    case Opcode::misfit: return Join::misfit;
    default: return Join::check;
  }
}

bool Matcher::next() {
  if (partners().empty()) return false;
  Partners* open = heads_.data() + 1;
  while (open != latest_ && store_.is_alive(open->witness())) ++open;
  latest_ = open;
  return search(open->stage->code);
}

bool Matcher::find_new_to_history() {
  while (!is_new_to_history()) {
    if (partners().empty() || evaluator_.run(latest_->stage->code).opcode != Opcode::accept) {
      return false;
    }
  }
  return true;
}

bool Matcher::is_new_to_history() {
  const Occurrence& occurrence = *planned_->occurrence;
  tuple_.clear();
  if (optimize_ && occurrence.rule->always_fails) return true;

  active_.store();
  const Constraint& active = *active_.stored();
  // A kept equation meets only the constraints from before it, and only one way round.
  const bool is_equation = active.plan().is_only_offered();
  if (is_equation && &youngest() != &active) return false;
  // Constraints that never wake need no history: the youngest meets each of their tuples once.
  bool are_fixed = optimize_ && active.is_fixed();
  for (const Cursor& partner : partners()) are_fixed = are_fixed && partner.witness().is_fixed();
  if (are_fixed) return &youngest() == &active;

  tuple_.resize(partners().size() + 2);
  tuple_[0] = reinterpret_cast<Word>(is_equation ? &occurrence.rule->clauses : occurrence.reading);
  tuple_[1 + occurrence.first.place] = active.identity();
  for (const Cursor& partner : partners()) {
    tuple_[1 + partner.stage->place] = partner.witness().identity();
  }
  return !store_.history_of(youngest()).contains(tuple_);
}

Constraint& Matcher::youngest() const {
  Constraint* youngest = active_.stored();
  for (const Cursor& partner : partners()) {
    Constraint& witness = partner.witness();
    if (witness.identity() > youngest->identity()) youngest = &witness;
  }
  return *youngest;
}

}  // namespace chrkanren
