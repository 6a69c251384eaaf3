#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "store/model/placement/new_layout.hpp"

// What the parts of `apply_layout` share.
namespace stepstore::placement {

// Pairs the things of a layout with stored ones, each at most once, in rounds from the surest to the least.
class Matching {
 public:
  Matching(std::size_t stored, std::size_t given) : is_kept_(stored), stored_of_(given) {}

  // `candidates(given)` lists positions of stored things, and `accepts(stored, given)` chooses among them.
  template <typename Candidates, typename Accepts>
  void pair_up(Candidates candidates, Accepts accepts) {
    for (Index given = 0; given < stored_of_.size(); ++given) {
      if (stored_of_[given]) continue;
      for (const Index stored : candidates(given)) {
        if (is_kept_[stored] || !accepts(stored, given)) continue;
        is_kept_[stored] = true;
        stored_of_[given] = stored;
        break;
      }
    }
  }

  [[nodiscard]] std::optional<Index> stored_of(Index given) const { return stored_of_[given]; }
  [[nodiscard]] bool is_kept(Index stored) const { return is_kept_[stored]; }

 private:
  std::vector<bool> is_kept_;
  std::vector<std::optional<Index>> stored_of_;
};

struct LayoutUpdate {
  Writer& writer;
  const Board& stored;
  const Board& layout;
  std::vector<Key> component_keys = {};  // for those of `layout`
  // The names of the things of each noun that each verb holds for.
  std::map<std::pair<std::string_view, std::string_view>, std::vector<std::string>> changes = {};

  void note(std::string_view noun, std::string_view verb, std::string name) {
    changes[{noun, verb}].push_back(std::move(name));
  }
  [[nodiscard]] std::optional<Key> key_of(std::optional<Index> component) const {
    return component ? std::optional(component_keys[*component]) : std::nullopt;
  }
};

// In their order. The components that go come last, since the areas that were theirs must go first.
Matching update_components(LayoutUpdate& update, PartShapes shapes);
void update_areas(LayoutUpdate& update);
void retire_components(LayoutUpdate& update, const Matching& matching);

}  // namespace stepstore::placement
