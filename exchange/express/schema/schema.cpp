#include "exchange/express/schema/schema.hpp"

#include <algorithm>

#include "exchange/express/schema/declarations.hpp"
#include "exchange/io/encoding.hpp"
#include "store/base/fail.hpp"
#include "store/base/files.hpp"
#include "store/base/text.hpp"

namespace stepstore::express {
namespace {

// Only remarks and strings hold anything but ASCII, and published schemas have Latin-1 in their remarks.
std::string schema_text(std::string_view bytes) {
  const std::string encoding =
      unicode_encoding(bytes).value_or(std::string(is_utf8(bytes) ? kUtf8 : "ISO-8859-1"));
  return to_utf8(bytes, encoding);
}

const Type* type_named(const Schema& schema, std::string_view name) {
  const auto found = schema.named_types.find(ascii_lower(name));
  return found == schema.named_types.end() ? nullptr : &found->second->type;
}

}  // namespace

const Type& Type::underlying() const {
  const Type* type = this;
  while (type->kind == Kind::defined) type = type->defined->definition;
  return *type;
}

std::string Attribute::full_name() const { return concat({owner->name, ".", name}); }

const Attribute* Entity::find(std::string_view attribute) const {
  for (std::size_t position = lineage.size(); position-- > 0;) {
    for (const Attribute* declared : lineage[position]->attributes) {
      if (declared->name == attribute) return declared;
    }
  }
  return nullptr;
}

const Entity* Schema::find_entity(std::string_view wanted) const {
  const Type* type = type_named(*this, wanted);
  return type != nullptr ? type->entity : nullptr;
}

const DefinedType* Schema::find_type(std::string_view wanted) const {
  const Type* type = type_named(*this, wanted);
  return type != nullptr ? type->defined : nullptr;
}

std::size_t Schema::line_of(const char* place) const {
  const char line_end = text.find('\n') == std::string::npos ? '\r' : '\n';
  return 1 + std::count(text.data(), place, line_end);
}

std::vector<const NamedType*> lineage_of(const DefinedType* type) {
  std::vector<const NamedType*> lineage;
  for (; type != nullptr;
       type = type->definition->kind == Type::Kind::defined ? type->definition->defined : nullptr)
    lineage.push_back(type);
  return lineage;
}

std::unordered_set<const NamedType*> selects_around(const std::vector<const NamedType*>& types) {
  std::unordered_set<const NamedType*> found;
  for (std::vector<const NamedType*> pending = types; !pending.empty();) {
    const NamedType* const type = pending.back();
    pending.pop_back();
    for (const DefinedType* select : type->selects) {
      if (found.insert(select).second) pending.push_back(select);
    }
  }
  return found;
}

std::unique_ptr<const Schema> read_schema(std::string_view bytes, std::string_view file) {
  auto schema = std::make_unique<Schema>();
  try {
    schema->text = schema_text(bytes);
    define_schema(syntax::parse_schema(schema->text), *schema);
  } catch (const syntax::Flaw& flaw) {
    fail(flaw.past_limit ? ErrorCode::limit : ErrorCode::format, "{}, line {}: {}", quote(file),
         schema->line_of(flaw.where), flaw.reason);
  } catch (const Unevaluable& failure) {
    fail(ErrorCode::limit, "{}: {}", quote(file), failure.reason);
  } catch (const Error& error) {
    fail(error.code(), "{}: {}", quote(file), error.what());
  }
  return schema;
}

std::unique_ptr<const Schema> read_schema_file(const std::string& path) {
  return read_schema(read_file(path, kMaxSchemaBytes), path);
}

}  // namespace stepstore::express
