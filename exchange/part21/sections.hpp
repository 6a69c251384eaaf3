#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "exchange/part21/statement.hpp"
#include "store/dictionary/dictionary.hpp"

// What a data section holds. Headers name several schemas, a wrong one or one that means nothing here, so
// unless the names leave no doubt the instances decide: which dictionary has their entities, with as many
// parameters.
namespace stepstore::part21 {

enum class SchemaKind { mim, arm, foreign };

// How many instances there are of each entity.
using Census = std::map<std::string, std::uint64_t, std::less<>>;

class DataSection {
 public:
  // `schemas` are its own, or else the header's.
  explicit DataSection(const std::vector<std::string>& schemas);

  // What its names suggest, before any instance is seen.
  [[nodiscard]] SchemaKind presumed() const { return only_arms_ ? SchemaKind::arm : SchemaKind::mim; }
  // What its instances show, after the last.
  [[nodiscard]] SchemaKind proven() const;

  struct Keyword {
    const Entity* mim = nullptr;
    const Entity* arm = nullptr;
    bool fits_mim = false;  // one of its first instances has the parameters of that entity
    bool fits_arm = false;
    std::uint64_t count = 0;
  };
  // Notes an instance that is not complex. This is the one look-up that most instances cost.
  const Keyword& see(const Token& record);
  void add_to(Census& census, SchemaKind kind) const;

 private:
  struct Hash : std::hash<std::string_view> {
    using is_transparent = void;
  };

  bool only_arms_ = false;
  bool only_mims_ = false;
  bool names_plcs_ = false;
  bool names_protocol_ = false;
  std::unordered_map<std::string, Keyword, Hash, std::equal_to<>> keywords_;
};

}  // namespace stepstore::part21
