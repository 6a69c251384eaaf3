#pragma once

#include <cstdint>
#include <functional>
#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "store/dictionary/dictionary.hpp"

namespace stepstore::part21 {

// An instance that has been written.
struct Ref {
  std::uint64_t number = 0;
  auto operator<=>(const Ref&) const = default;
};

// One parameter as a file spells it: printable ASCII, whatever the text and the locale.
class Argument {
 public:
  Argument(std::nullopt_t /*unset*/) : written_("$") {}
  Argument(std::string_view text);
  Argument(const char* text) : Argument(std::string_view(text)) {}
  Argument(const std::string& text) : Argument(std::string_view(text)) {}
  Argument(int integer) : written_(std::to_string(integer)) {}
  Argument(double real);
  Argument(Ref instance) : written_("#" + std::to_string(instance.number)) {}
  template <typename Value>
  Argument(const std::optional<Value>& value) : Argument(value ? Argument(*value) : Argument(std::nullopt)) {}
  Argument(const std::vector<Ref>& members) : Argument(list({members.begin(), members.end()})) {}

  static Argument list(const std::vector<Argument>& members);
  static Argument enumeration(std::string_view name);
  static Argument typed(std::string_view type, const Argument& value);

  [[nodiscard]] const std::string& written() const { return written_; }

 private:
  Argument() = default;

  std::string written_;
};

struct NamedArgument {
  std::string_view attribute;  // empty for one that the entity lacks, which is passed over
  Argument value;
};
using NamedArguments = std::vector<NamedArgument>;

struct Header {
  std::string description;
  std::string system;  // the program that writes the file
  std::vector<std::string> schemas;
};

// Writes a file from first to last, one instance on each line, numbered from 1.
class ExchangeWriter {
 public:
  using Sink = std::function<void(std::string_view)>;
  using Arguments = std::initializer_list<Argument>;

  ExchangeWriter(Sink sink, const Dictionary& dictionary, const Header& header);

  // Ends the data section before it. A file of several schemas names each section and its schema.
  void begin_section(std::string_view name, std::string_view schema);

  // `entity` is a name, or for a complex instance the names of its leaves joined by "+". `arguments` are the
  // parameters that are not derived, in the file's order: that of a complex instance is alphabetical by
  // entity.
  Ref add(std::string_view entity, Arguments arguments);
  // As `add`, but an equal instance that this section has from `share` is used again.
  Ref share(std::string_view entity, Arguments arguments);

  // The same by the names of attributes. One that is left out or unset is written as the schema allows: as
  // `$`, empty text or an empty list. A single member stands for a list of one.
  Ref add_named(std::string_view entity, const NamedArguments& arguments);
  Ref share_named(std::string_view entity, const NamedArguments& arguments);

  void finish();
  [[nodiscard]] std::uint64_t instances() const { return last_.number; }

 private:
  const Entity& entity_named(std::string_view name);
  std::string spell(std::string_view name, std::span<const Argument> arguments);
  std::vector<Argument> in_order(std::string_view name, const NamedArguments& arguments);
  Ref write_once(std::string body);
  Ref write(std::string_view body);

  Sink sink_;
  const Dictionary& dictionary_;
  bool several_schemas_;
  bool in_section_ = false;
  Ref last_;
  std::unordered_map<std::string, Entity> complex_entities_;
  std::unordered_map<std::string, Ref> shared_;
};

}  // namespace stepstore::part21
