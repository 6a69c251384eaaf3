#pragma once

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "exchange/step/plcs/import/context.hpp"

namespace stepstore::part21 {

struct Category {
  std::string name;
  Instance instance;
  Instance assignment;
  std::vector<Instance> members;
  std::optional<ProductKind> kind;  // that membership proves
  bool is_users = true;             // false if it only says the kind
};

// Which products are not parts. Files say so in many ways, and the first way that applies counts.
class Kinds {
 public:
  explicit Kinds(Import& import);

  // Of a product, a version or a view.
  [[nodiscard]] ProductKind of(Instance instance) const;
  [[nodiscard]] const std::vector<Category>& categories() const { return categories_; }

 private:
  void read_categories();
  bool mark(Instance instance, ProductKind kind);
  void mark_all(std::string_view entity, ProductKind kind);
  void mark_members(ProductKind kind);
  void mark_papers(ProductKind kind);
  void mark_beside_real_slots(std::string_view entity, std::string_view slot, std::string_view other);

  Import& import_;
  const Mapping& mapping_;
  std::vector<Category> categories_;
  std::unordered_map<std::uint64_t, ProductKind> kinds_;
};

}  // namespace stepstore::part21
