#include "query/statements/caveats.hpp"

#include <algorithm>

#include "query/vocabulary/entities.hpp"
#include "store/base/text.hpp"
#include "store/core/names.hpp"
#include "store/model/products/module.hpp"

namespace stepstore {
namespace {

constexpr std::size_t kMaxAssembliesNamed = 3;

void note_incomplete(Call& call, std::vector<Key> parts) {
  if (parts.empty()) return;
  const std::size_t count = parts.size();
  parts.resize(std::min(count, kMaxAssembliesNamed));
  std::vector<std::string> names;
  names.reserve(parts.size());
  for (const Key part : parts) names.push_back(unique_name(call.db(), part_naming(), part));
  call.report(fmt::format("the answer may be incomplete: the imported files may lack children of part {}{}",
                          join(names, ", "),
                          count > parts.size() ? fmt::format(" and {} more", count - parts.size()) : ""));
}

std::vector<Key> incomplete_assemblies(Database& db) {
  return db.keys("SELECT key FROM incomplete_assembly");
}

// A skipped instance may have been a usage, and then nothing says of which assembly.
void note_skipped(Call& call, Key part) {
  const Text source = call.db().text(R"(
      SELECT s.name FROM product AS p CROSS JOIN source AS s ON s.key = p.source
      WHERE p.key = ?1 AND EXISTS (SELECT 1 FROM source_finding WHERE source = s.key AND rule = 'skipped'))",
                                     {part});
  if (source)
    call.report(fmt::format("the answer may be incomplete: instances of {} were skipped", quote(*source)));
}

void note_unmapped_entities(Call& call, const syntax::Set& set);

void note_unmapped_entities(Call& call, const syntax::Start& start) {
  if (start.set) note_unmapped_entities(call, *start.set);
  if (start.form != syntax::Start::Form::entities) return;
  if (const Text notice = notice_of_unmapped(call.db(), start.word.text)) call.report(*notice);
}

void note_unmapped_entities(Call& call, const syntax::Set& set) {
  for (const syntax::Filtered& operand : set.operands) note_unmapped_entities(call, operand.path.start);
}

void note_time_of_history(Call& call) {
  const syntax::Question& question = call.question();
  if (question.mode.text != "history" || !question.set.time || question.set.time->bounds.empty()) return;
  call.report(
      "history lists stays at all times, and the time only chooses whose; for those of a period, ask for "
      "installations");
}

}  // namespace

void note_caveats(Call& call, const CompiledQuestion& compiled) {
  note_unmapped_entities(call, call.question().set);
  note_time_of_history(call);
  if (compiled.sql.find("next_assembly_usage_occurrence") != std::string::npos)
    note_incomplete(call, incomplete_assemblies(call.db()));
}

void note_caveats(Call& call, Key assembly, const std::vector<BillLine>& lines) {
  std::vector<Key> incomplete = incomplete_assemblies(call.db());
  std::erase_if(incomplete, [&](Key part) {
    return part != assembly && std::ranges::count(lines, part, &BillLine::part) == 0;
  });
  note_incomplete(call, incomplete);
  note_skipped(call, assembly);
}

}  // namespace stepstore
