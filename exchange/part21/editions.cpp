#include "exchange/part21/editions.hpp"

#include <algorithm>
#include <array>
#include <string_view>

#include "store/base/text.hpp"

namespace stepstore::part21 {
namespace {

struct OtherEdition {
  const Dictionary& (*dictionary)();
  std::string_view written;
  std::string_view read_as;
  std::string_view attributes;  // of `read_as`, as that edition orders them
};

constexpr std::string_view kUsageOf2010 = "relating_view related_view location_indicator quantity";
// In AP239 an individual is a product, and in AP242 it is a version.
constexpr std::array<OtherEdition, 4> kOtherEditions{{
    {mim_dictionary, "product_as_individual", "product_as_individual_version", "id description of_product"},
    {arm_dictionary, "next_assembly_usage", "next_assembly_usage", kUsageOf2010},
    {arm_dictionary, "promissory_usage", "promissory_usage", kUsageOf2010},
    {arm_dictionary, "assembly_component_relationship", "assembly_component_relationship", kUsageOf2010},
}};

const OtherEdition* other_edition(const Dictionary& dictionary, const Entity& entity) {
  const auto found = std::ranges::find_if(kOtherEditions, [&](const OtherEdition& each) {
    return each.written == entity.name && &each.dictionary() == &dictionary;
  });
  return found == kOtherEditions.end() ? nullptr : &*found;
}

}  // namespace

const Entity* from_other_edition(const Dictionary& dictionary, const Entity& entity,
                                 std::span<const Token> parameters, std::vector<Token>& arranged) {
  const OtherEdition* edition = other_edition(dictionary, entity);
  if (edition == nullptr) return nullptr;
  const std::vector<std::string_view> names = split(edition->attributes, ' ');
  std::vector<const Token*> given;
  for (const Token& token : Siblings(parameters)) given.push_back(&token);
  if (given.size() != names.size()) return nullptr;
  const Entity& meant = dictionary.at(edition->read_as);
  arranged.clear();
  for (const Attribute* attribute : meant.parameters) {
    const auto name = std::ranges::find(names, attribute->name);
    if (name == names.end()) {
      arranged.emplace_back(Token::Kind::unset, "");
      continue;
    }
    const Token* token = given[static_cast<std::size_t>(name - names.begin())];
    arranged.insert(arranged.end(), token, token + token->descendants + 1);
  }
  return &meant;
}

const Entity* part_from_other_edition(const Dictionary& dictionary, const Entity& part,
                                      std::span<const Token> records) {
  const OtherEdition* edition = other_edition(dictionary, part);
  if (edition == nullptr) return nullptr;
  const Entity& meant = dictionary.at(edition->read_as);
  for (const Token& record : Siblings(records)) {
    if (dictionary.find(record.text()) == meant.lineage.front()) return &meant;
  }
  return nullptr;
}

}  // namespace stepstore::part21
