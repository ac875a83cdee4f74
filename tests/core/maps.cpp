// The persistent maps behave like plain maps that are copied at every fork.
#include <map>
#include <random>

#include "rules/store/history.hpp"
#include "support.hpp"

namespace chrkanren::test {
namespace {

using Model = std::map<Word, Word>;

struct IntegerMap {
  Trie<Word> trie;

  Word find(Word key) const { return trie.find(key); }
  void set(Word key, Word value) { trie.set(key, value); }
  void share() { trie.share(); }
  void release() const { trie.release(); }
};

struct HashMap {
  struct Entry {
    Hash hash;
    Word value;
  };
  HashTrie<Entry> trie;
  Generation generation{};

  Word find(Word key) const { return trie.find(key) != nullptr ? trie.find(key)->value : 0; }
  void set(Word key, Word value) {
    trie.update(key, generation,
                [=](Entry*) { return value != 0 ? make<Entry>(key, value) : nullptr; });
  }
  void share() { generation = Generation{static_cast<Word>(generation) + 1}; }
  void release() const {}
};

// Changes, forks and abandons versions at random. The keys share both high and low bits.
template <class Map>
void check_against_model() {
  std::mt19937_64 random(1);
  Vec<Map> maps(1);
  std::vector<Model> models(1);
  for (int round = 0; round < 1500; ++round) {
    const std::size_t i = random() % maps.size();
    const Word key = (random() % 24) << (random() % 4 * 12);
    if (const Word action = random() % 16; action == 0) {
      maps[i].share();
      maps.push_back(maps[i]);
      models.push_back(models[i]);
    } else if (action == 1 && maps.size() > 4) {
      maps[i].release();
      maps.erase(maps.begin() + static_cast<std::ptrdiff_t>(i));
      models.erase(models.begin() + static_cast<std::ptrdiff_t>(i));
    } else {
      BOOST_REQUIRE_EQUAL(maps[i].find(key), models[i][key]);
      maps[i].set(key, models[i][key] = random() % 4);
    }
  }
  for (std::size_t i = 0; i < maps.size(); ++i) {
    for (const auto& [key, value] : models[i]) BOOST_REQUIRE_EQUAL(maps[i].find(key), value);
  }
}

}  // namespace

BOOST_AUTO_TEST_SUITE(maps)

BOOST_AUTO_TEST_CASE(versions_of_a_trie_are_independent) { check_against_model<IntegerMap>(); }

BOOST_AUTO_TEST_CASE(versions_of_a_hash_trie_are_independent) { check_against_model<HashMap>(); }

BOOST_AUTO_TEST_CASE(a_table_keeps_its_entries_as_it_grows) {
  Table<Word, Word> table;
  for (Word key = 1; key <= 1000; ++key) table[key << 20U] = key;
  BOOST_TEST(table.size() == 1000U);
  for (Word key = 1; key <= 1000; ++key) BOOST_REQUIRE_EQUAL(*table.find(key << 20U), key);
  BOOST_TEST(table.find(7) == nullptr);
}

BOOST_AUTO_TEST_CASE(a_history_tells_tuples_apart_by_order) {
  History history;
  history.insert(std::array<Word, 3>{9, 1, 2}, Generation{1});
  const History before = history;
  history.insert(std::array<Word, 3>{9, 2, 1}, Generation{2});
  BOOST_TEST(history.contains(std::array<Word, 3>{9, 2, 1}));
  BOOST_TEST(before.contains(std::array<Word, 3>{9, 1, 2}));
  BOOST_TEST(!before.contains(std::array<Word, 3>{9, 2, 1}));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace chrkanren::test
