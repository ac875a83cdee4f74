#include "compiler/head.hpp"

namespace chrkanren {

void Head::add_loaded(TestSet passed, Vec<Register>& registers) const {
  for (; passed != 0; passed &= passed - 1) {
    const Test& test = tests_[std::countr_zero(passed)];
    if (test.kind != Test::Kind::pair) continue;
    const auto [car, cdr] = paths_.parts_of(test.subject);
    if (std::ranges::find(registers, car) == registers.end()) {
      registers.insert(registers.end(), {car, cdr});
    }
  }
}

std::optional<Paths::Parts> Head::claim_parts(Register pair) {
  if (std::ranges::find(claimed_, pair) != claimed_.end()) return {};
  claimed_.push_back(pair);
  return paths_.parts_of(pair);
}

// Nothing if the tree cannot reach the register's value.
std::optional<TestSet> Head::needs_of(Register place) const {
  if (std::ranges::find(given_, place) != given_.end()) return TestSet{0};
  for (std::size_t i = 0; i < tests_.size(); ++i) {
    if (tests_[i].kind != Test::Kind::pair) continue;
    const auto [car, cdr] = paths_.parts_of(tests_[i].subject);
    if (place == car || place == cdr) return tests_[i].needs | TestSet{1} << i;
  }
  return {};
}

void Head::add_guard(const ClauseGuard& guard) {
  const auto is_reached = [this](auto each) { return needs_of(each.from).has_value(); };
  if (tests_.size() == std::numeric_limits<TestSet>::digits ||
      !std::ranges::all_of(guard.projected(), is_reached)) {
    return;
  }
  tests_.push_back(
      {.kind = Test::Kind::guard, .subject = 0, .needs = all_tests(), .guard = &guard});
}

bool Head::has_passed(Test test) {
  const auto found =
      std::ranges::find_if(tests_, [&](const Test& each) { return each.asks_the_same(test); });
  if (found != tests_.end()) return (passed_ >> (found - tests_.begin()) & 1U) != 0;
  if (!collects_ || tests_.size() == std::numeric_limits<TestSet>::digits) return false;
  const std::optional<TestSet> of_subject = needs_of(test.subject);
  const std::optional<TestSet> of_other = test.compares() ? needs_of(test.other) : TestSet{0};
  if (of_subject && of_other) {
    test.needs = *of_subject | *of_other;
    test.is_first = is_first_;
    tests_.push_back(test);
  }
  return false;
}

}  // namespace chrkanren
