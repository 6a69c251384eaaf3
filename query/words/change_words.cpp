#include <fmt/format.h>

#include "query/words/words.hpp"
#include "store/base/text.hpp"
#include "store/core/names.hpp"

namespace stepstore {
namespace {

constexpr Hop kConflictToChange{"conflict_change", "conflict", "change"};
constexpr Hop kChangeToParent{"change_parent", "change", "parent"};

constexpr Hop kEditToChange{"edit", "key", "change"};
constexpr Hop kEditToSubject{.table = "edit", .from = "key", .to = "subject", .shares_rows = true};

Kind change_kind() {
  return {
      .name = "change",
      .plural = "changes",
      .help = "an entry in the journal: one statement, or all from begin to commit",
      .table = "(SELECT number AS key, * FROM change WHERE id IS NOT NULL)",
      .naming = &change_naming(),
      .columns = {"id", "recorded", "author", "reason", "summary"},
      .order = {"depth", "id"},
      .attributes = {{"id", Type::text, "$.id", "the same on every copy; its first digits will do as a name"},
                     {"recorded", Type::instant, "$.recorded", "when it was made, by that copy's clock"},
                     {"author", Type::text, "$.author", "who made it"},
                     {"reason", Type::text, "$.reason", "what followed because"},
                     {"summary", Type::text, "$.summary", "its statements"},
                     {"store", Type::text, "nullif($.store, '')",
                      "the file name of the copy in which it was made"},
                     {"depth", Type::integer, "$.depth",
                      "1 for a first change, and else 1 more than its deepest parent"}},
      .steps = {{"parents", "change", kChangeToParent, Count::many, "the changes that it was made on top of"},
                {"conflicts", "conflict", reversed(kConflictToChange), Count::many,
                 "those that it is a side of"},
                {"edits", "edit", reversed(kEditToChange), Count::many, "the values that it replaced"}},
  };
}

Kind edit_kind() {
  return {
      .name = "edit",
      .plural = "edits",
      .help = "one field that a change set on a thing that was there already, or the deletion of a thing",
      .table = "edit",
      .restates = true,
      .label = "field",
      .columns = {"change", "thing", "field", "before", "after"},
      .order = {"change.depth", "change"},
      .attributes = {{"thing", Type::text, "$.thing", "what was edited, as it is called now"},
                     {"field", Type::text, "$.field", "none for a deletion"},
                     {"before", Type::text, R"($."before")", "the old value, as text"},
                     {"after", Type::text, R"($."after")", "the new one"},
                     {"recorded", Type::instant, "(SELECT recorded FROM change WHERE number = $.change)",
                      "when its change was made"}},
      .steps = {{"change", "change", kEditToChange, Count::one, "who made it, and why"}},
  };
}

Kind conflict_kind() {
  return {
      .name = "conflict",
      .plural = "conflicts",
      .help = "records that contradict each other, kept by a merge or by keep conflicts",
      .table = "conflict",
      .naming = &conflict_naming(),
      .columns = {"id", "rule", "message", "changes", "changes.author"},
      .order = {"id"},
      .attributes = {{"id", Type::text, "printf('%016x', $.key)",
                      "the same on every copy; its first digits will do as a name"},
                     {.name = "rule",
                      .sql = "$.rule",
                      .help = "the rule that is broken, or edit, delete or identity",
                      .ignores_case = true},
                     {"message", Type::text, "$.message", "what contradicts what"}},
      .steps = {{"changes", "change", kConflictToChange, Count::many, "its sides"}},
  };
}

// Quick from a thing to its changes. The other way looks at every thing of the kind.
Hop thing_to_change(const Kind& kind) {
  static std::deque<std::string> tables;
  return {tables.emplace_back(fmt::format("(SELECT t.key AS thing, j.value AS change FROM {} AS t CROSS JOIN "
                                          "json_each(changes_of(t.key)) AS j WHERE {})",
                                          kind.table,
                                          kind.where.empty() ? "true" : replace_all(kind.where, "$", "t"))),
          "thing", "change"};
}

}  // namespace

void add_change_words(Vocabulary& words) {
  for (Kind& kind : words.kinds) {
    const Hop hop = thing_to_change(kind);
    kind.steps.push_back({"changes", "change", hop, Count::many, "its audit trail"});
    words.prepositions.push_back({"change", "of", kind.name, reversed(hop), "those that touched it"});
    if (kind.erasure == nullptr && kind.update == nullptr) continue;  // it is worked out, or never edited
    kind.steps.push_back({"edits", "edit", reversed(kEditToSubject), Count::many, "its old and new values"});
    words.prepositions.push_back({"edit", "of", kind.name, kEditToSubject, "its old and new values"});
  }
  words.kinds.push_back(change_kind());
  words.kinds.push_back(edit_kind());
  words.kinds.push_back(conflict_kind());
  words.prepositions.push_back({"edit", "of", "change", kEditToChange, "the values that it replaced"});
  words.prepositions.push_back({"change", "of", "conflict", reversed(kConflictToChange), "its sides"});
  words.prepositions.push_back({"conflict", "of", "change", kConflictToChange, "those that it is a side of"});
}

}  // namespace stepstore
