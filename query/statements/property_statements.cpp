#include <string>
#include <vector>

#include "query/arguments/call.hpp"
#include "query/statements/forms.hpp"
#include "query/words/property_words.hpp"
#include "store/base/text.hpp"
#include "store/core/describe.hpp"
#include "store/model/documents/documents.hpp"
#include "store/model/properties/properties.hpp"

namespace stepstore {
namespace {

void add_property_statement(Call& call) {
  const Assignments fields = call.fields();
  const PropertyType type =
      fields.blamed("type", [&] { return property_type(fields.text("type").value_or("text")); });
  add_property(call.writer(), {call.text("name"), type, fields.text("unit"), fields.text("description")});
}

std::vector<ItemRef> items_of(Call& call) {
  const ThingList things = list_things(call.context(), call.set());
  const std::optional<ItemKind> kind = item_kind_of(*things.kind);
  if (!kind) {
    throw Error(ErrorCode::invalid, fmt::format("{} have no documents", things.kind->plural),
                "parts, units, slots, installations, moves, locations and jobs do", call.span("set"));
  }
  if (things.keys.empty()) {
    throw Error(ErrorCode::invalid, fmt::format("there are no such {}", things.kind->plural),
                "without a time such as ever, a set is what holds now", call.span("set"));
  }
  std::vector<ItemRef> items;
  items.reserve(things.keys.size());
  for (const Key key : things.keys) items.push_back({*kind, key});
  return items;
}

Key keep_file(Call& call) {
  const Assignments fields = call.fields();
  const std::string path = call.text("file");
  // To open and close it here would also drop SQLite's locks.
  if (is_same_file(path, call.db().path()))
    fail_at(call.span("file"), ErrorCode::invalid, "{} is the store itself", quote(path));
  const Text category = fields.text("category");
  const Key document = blame(call.span("file"), [&] {
    return keep_document(call.writer(), path,
                         {fields.text("name").value_or(""), category, {}, fields.text("description")});
  });
  const Text present = call.db().text("SELECT kind FROM document WHERE key = ?1", {document});
  if (category && fold(*category) != fold(present.value_or(""))) {
    throw Error(ErrorCode::rule,
                fmt::format("the store has {} already, with the category {}",
                            describe_row(call.db(), {kDocuments, document}), quote(present.value_or(""))),
                "change that with update, or give this one another name");
  }
  return document;
}

void attach(Call& call) {
  const std::vector<ItemRef> items = items_of(call);
  const Key document = call.has("file") ? keep_file(call) : call.thing("document");
  for (const ItemRef& item : items) attach_document(call.writer(), document, item);
}

void detach(Call& call) {
  const Key document = call.thing("document");
  bool was_attached = false;
  for (const ItemRef& item : items_of(call)) was_attached |= detach_document(call.writer(), document, item);
  if (!was_attached) {
    fail_at(call.span("set"), ErrorCode::invalid, "{} is not attached there",
            describe_row(call.db(), {kDocuments, document}));
  }
}

void export_kept_document(Call& call) {
  export_document(call.db(), call.thing("document"), call.text("file"), call.overwrite(), call.monitor());
}

}  // namespace

std::vector<StatementForm> property_statements() {
  return {
      {"add property <name> [with <fields>]",
       Effect::writes,
       add_property_statement,
       "declares a field of your own; its type is text, number, date or boolean",
       R"(add property mass with type = "number", unit = "kg")",
       {"type", "unit", "description"}},
      {"attach <file> to <set> [with <fields>]",
       Effect::writes,
       attach,
       "keeps a file whole, as a document of those things",
       R"(attach "examples/logger.svg" to unit E1 with category = "drawing")",
       {"category", "name", "description"}},
      {"attach document <document> to <set>", Effect::writes, attach,
       "attaches a document that the store has to more things",
       R"(attach "examples/logger.svg" to unit E1; attach document "logger.svg" to unit E2)"},
      {"detach document <document> from <set>", Effect::writes, detach,
       "takes a document off those things; it stays in the store",
       R"(attach "examples/logger.svg" to unit E1; detach document "logger.svg" from unit E1)"},
      {"export document <document> to <file> [overwrite]", Effect::exports, export_kept_document,
       "writes a document out, byte for byte",
       R"(attach "examples/logger.svg" to unit E1; export document "logger.svg" to "copy.svg")"},
  };
}

}  // namespace stepstore
