#include "exchange/express/population/parameters.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <optional>
#include <span>

#include "store/base/text.hpp"

namespace stepstore::express {
namespace {

using part21::Siblings;
using part21::Token;

template <typename Whole>
std::optional<Whole> whole_number(std::string_view digits) {
  Whole whole = 0;
  if (digits.starts_with('+')) digits.remove_prefix(1);
  const bool fits = std::from_chars(digits.data(), digits.data() + digits.size(), whole).ec == std::errc();
  return fits ? std::optional(whole) : std::nullopt;
}

// The first digit says how many bits of the second are padding.
std::string bits_of(std::string_view digits) {
  std::string bits;
  if (digits.empty()) return bits;
  for (const char& digit : digits.substr(1)) {
    unsigned nibble = 0;
    std::from_chars(&digit, &digit + 1, nibble, 16);
    bits += fmt::format("{:04b}", nibble);
  }
  return bits.erase(0, static_cast<std::size_t>(digits.front() - '0'));
}

std::optional<std::int64_t> literal_bound(const Type& type, std::size_t which) {
  if (type.bounds.empty() || !type.bounds[which].value.is(Value::Kind::integer)) return std::nullopt;
  return type.bounds[which].value.integer();
}

std::size_t count_of(std::span<const Token> tokens) {
  std::size_t count = 0;
  for ([[maybe_unused]] const Token& token : Siblings(tokens)) ++count;
  return count;
}

}  // namespace

void ParameterReader::read(Instance& instance, const part21::Statement& statement) {
  instance_ = &instance;
  attribute_ = nullptr;
  if (instance.layout == nullptr) {
    for (const std::uint64_t number : statement.references) reference(number);
    return;
  }
  const Layout& layout = *instance.layout;
  instance.values.assign(layout.parameters, Value::unreadable());
  std::vector<const Entity*> parts;
  for (const Token& record : Siblings(statement.tokens)) {
    const Entity* part = statement.complex ? population_.schema.find_entity(record.text()) : nullptr;
    if (std::find(parts.begin(), parts.end(), part) != parts.end()) continue;
    parts.push_back(part);
    std::vector<const Layout::Field*> fields;
    for (const Layout::Field& field : std::span(layout.fields).first(layout.parameters)) {
      if (part == nullptr || field.original->owner == part) fields.push_back(&field);
    }
    read_record(record, fields);
  }
}

void ParameterReader::read_record(const Token& record, const std::vector<const Layout::Field*>& fields) {
  if (const std::size_t count = count_of(record.inside()); count != fields.size()) {
    std::vector<std::string> names;
    names.reserve(fields.size());
    for (const Layout::Field* field : fields) names.push_back(field->original->name);
    report_.add("parameters", place_of(*instance_),
                fmt::format("{} takes {} here ({}), and has {}", ascii_lower(record.text()),
                            counted(fields.size(), "parameter"), join(names, ", "), count));
  }
  auto next = fields.begin();
  for (const Token& token : Siblings(record.inside())) {
    if (next == fields.end()) break;
    const Layout::Field& field = **next++;
    attribute_ = field.original;
    if (field.latest->kind != Attribute::Kind::derived) {
      // A select keeps its way of writing, whatever a subtype narrows it to.
      const bool is_select = field.original->type->underlying().kind == Type::Kind::select;
      instance_->set(field.position, value_of(token, *(is_select ? field.original : field.latest)->type));
    } else if (token.kind != Token::Kind::derived) {
      complain(fmt::format("{} derives it, so it is written as *", field.latest->owner->name));
    }
  }
}

Value ParameterReader::value_of(const Token& token, const Type& declared) {
  const Type& type = declared.underlying();
  if (token.kind == Token::Kind::typed) return typed(token, type);
  Value value = untagged(token, type);
  if (type.kind != Type::Kind::select && !value.is(Value::Kind::instance)) value.type = declared.defined;
  return value;
}

Value ParameterReader::untagged(const Token& token, const Type& type) {
  Heap& heap = population_.heap;
  switch (token.kind) {
    case Token::Kind::unset:
      return {};
    case Token::Kind::integer:
    case Token::Kind::real:
      return number(token, type);
    case Token::Kind::string:
      return {Value::Kind::string, text_.decode(token.text(), place_of(*instance_)), heap};
    case Token::Kind::binary:
      return {Value::Kind::binary, bits_of(token.text()), heap};
    case Token::Kind::enumeration: {
      const std::string item = ascii_lower(token.text());
      const std::size_t truth =
          item.size() == 1 ? std::string_view("fut").find(item) : std::string_view::npos;
      const bool is_logical = truth != std::string_view::npos && type.kind != Type::Kind::enumeration;
      return is_logical ? Value(static_cast<Logical>(truth)) : Value(Value::Kind::item, item, heap);
    }
    case Token::Kind::reference:
      return reference(whole_number<std::uint64_t>(token.text()).value_or(0));
    case Token::Kind::list:
      return aggregate(token, type);
    case Token::Kind::derived:
      return unreadable("it is written as *, but nothing derives it");
    default:
      return unreadable("its value is outside the file, and cannot be checked");
  }
}

Value ParameterReader::typed(const Token& token, const Type& expected) {
  const DefinedType* named = population_.schema.find_type(token.text());
  if (named == nullptr)
    return unreadable(fmt::format("the schema has no type {}", ascii_lower(token.text())));
  if (count_of(token.inside()) != 1)
    return unreadable(fmt::format("{}(...) must hold one value", token.text()));
  if (expected.kind != Type::Kind::select)
    complain(
        fmt::format("it is written as {}(...), but only the value of a select names its type", token.text()));
  return value_of(token.inside().front(), named->type);
}

Value ParameterReader::number(const Token& token, const Type& type) {
  if (token.kind == Token::Kind::integer) {
    if (type.kind == Type::Kind::real)
      complain(fmt::format("{} is a REAL, and needs a decimal point", token.text().substr(0, 40)));
    if (const auto whole = whole_number<std::int64_t>(token.text())) return Value(*whole);
  } else if (const auto real = parse_number(token.text())) {
    return Value(*real);
  }
  return unreadable("the number is out of range, and cannot be checked");
}

Value ParameterReader::aggregate(const Token& token, const Type& type) {
  const bool is_declared = type.kind == Type::Kind::aggregate;
  Aggregate made(type.collection, population_.heap);
  if (is_declared) {
    made.low = literal_bound(type, 0).value_or(0);
    made.high = literal_bound(type, 1);
  }
  made.values.reserve(count_of(token.inside()));
  for (const Token& member : Siblings(token.inside()))
    made.add(value_of(member, is_declared ? *type.member : kAnyType));
  return Value(std::move(made));
}

Value ParameterReader::reference(std::uint64_t number) {
  Instance*& target = numbers_[number];
  if (target == nullptr) {
    target = &population_.missing.emplace_back(nullptr, population_.heap);
    target->number = number;
    target->line = Instance::kMissing;
  }
  if (target->line == Instance::kMissing && attribute_ != nullptr)
    complain(fmt::format("it refers to #{}, which is missing", number));
  target->uses.push_back({attribute_, instance_});
  return Value(target);
}

Value ParameterReader::unreadable(std::string_view why) {
  complain(why);
  return Value::unreadable();
}

void ParameterReader::complain(std::string_view message) {
  report_.add(attribute_->full_name(), place_of(*instance_), message);
}

}  // namespace stepstore::express
