#include "exchange/step/import.hpp"

#include <algorithm>
#include <array>

#include "exchange/io/container.hpp"
#include "exchange/step/ap210/import/import.hpp"
#include "exchange/step/plcs/import/context.hpp"
#include "exchange/step/plcs/import/recode.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/journal/journal.hpp"
#include "store/model/sources/sources.hpp"

namespace stepstore::part21 {
namespace {

constexpr std::size_t kMaxBreachesNamed = 10;

// To map more of a file, add a step. One that claims products comes before import_products.
constexpr std::array kSteps{
    ap210::claim_board_instances,
    import_products,
    ap210::bind_claimed_views,
    import_usages,
    ap210::import_boards,
    import_slots,
    import_readings,
    import_maintenance,
    import_locations,
    import_representations,
};

class FindingLog {
 public:
  explicit FindingLog(Import& import) : import_(import) {}

  void add(Topic topic, const std::string& message, std::optional<Key> conflict = {}) {
    ++count_;
    import_.writer.insert("source_finding",
                          make_key_near(import_.source, {"finding", import_.source, count_}),
                          {{"source", import_.source},
                           {"position", count_},
                           {"rule", topic.name},
                           {"message", printable(message)},
                           {"conflict", conflict}});
  }

  void add_faults(const Findings& findings) {
    for (const Findings::Group& group : findings.groups()) {
      if (!group.topic.is_fault) continue;
      for (const Finding& finding : group.first) add(group.topic, describe(finding));
      if (const auto more = group.count - group.first.size(); more > 0)
        add(group.topic, fmt::format("and {} more", more));
    }
  }

 private:
  Import& import_;
  int count_ = 0;
};

// A breach of a rule, blamed on the last instance of the file that takes part in it. The origins are in
// order.
struct Blame {
  RowRef row;
  Finding finding;
};

std::optional<Blame> blame_instance(const Import& import, const Breach& breach) {
  std::vector<std::pair<std::uint64_t, RowRef>> parties;
  for (const RowRef& party : breach.parties) {
    const auto origin = std::ranges::lower_bound(import.origins, std::pair(party.key, std::uint64_t{0}));
    if (origin != import.origins.end() && origin->first == party.key)
      parties.emplace_back(origin->second, party);
  }
  if (parties.empty()) return std::nullopt;
  std::ranges::sort(parties);
  const auto [number, last] = parties.back();
  Blame blame{last, {import.graph.find(number).place(), replace_all(breach.message, "\n", " ")}};
  parties.pop_back();
  std::vector<std::string> others;
  others.reserve(parties.size());
  for (const auto& party : parties) others.push_back(fmt::format("#{}", party.first));
  if (!others.empty()) blame.finding.message += fmt::format(" (with {})", join(others, ", "));
  return blame;
}

// Stays that break a rule stop an import, as they do from a spreadsheet. Anything else is left out as a
// fault.
void leave_out_breaches(Import& import, const std::string& name, bool even_stays) {
  for (bool again = true; again;) {
    again = false;
    std::vector<std::string> refusals;
    for (const Breach& breach : import.writer.enforcer().new_breaches()) {
      const auto gone = [&](const RowRef& row) {
        return !import.writer.tables().read(import.writer.tables().get(row.table), row.key);
      };
      const auto blame = blame_instance(import, breach);
      if (!blame || std::ranges::any_of(breach.parties, gone)) continue;
      if (blame->row.table == "product_in_attachment_slot" && !even_stays) {
        refusals.push_back(describe(blame->finding));
        continue;
      }
      import.writer.erase(blame->row);
      import.findings.add(kModuleRule, blame->finding.place, blame->finding.message + ", so it is left out");
      again = true;
    }
    if (refusals.empty()) continue;
    if (const std::size_t count = refusals.size(); count > kMaxBreachesNamed) {
      refusals.resize(kMaxBreachesNamed);
      refusals.push_back(fmt::format("and {} more", count - kMaxBreachesNamed));
    }
    throw Error(ErrorCode::rule, fmt::format("{}, {}", quote(name), join(refusals, "\n")),
                "end the statement with keep conflicts to load these stays too, or with skip errors to leave "
                "them out");
  }
}

void keep_breaches(Import& import, FindingLog& log) {
  const Breaches breaches = import.writer.enforcer().enforce(OnBreach::keep);
  for (const Breach& breach : breaches) {
    if (const auto blame = blame_instance(import, breach))
      log.add(kModuleRule, describe(blame->finding), conflict_key(breach));
  }
  if (!breaches.empty())
    import.writer.monitor().notice(fmt::format("kept {}", counted(breaches.size(), "conflict")));
}

std::string summary_of(Writer& writer, Key source) {
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 7> kCounts{{
      {"part", "SELECT count(*) FROM product WHERE source = ?1 AND +kind = 'part'"},
      {"usage",
       R"(SELECT count(*) FROM product AS p
          CROSS JOIN product_definition_formation AS v ON v.of_product = p.key
          CROSS JOIN product_definition AS d ON d.formation = v.key
          CROSS JOIN next_assembly_usage_occurrence ON relating_product_definition = d.key
          WHERE p.source = ?1)"},
      {"board",
       R"(SELECT count(*) FROM assembly_module_design_view CROSS JOIN product_definition AS d USING (key)
          CROSS JOIN product_definition_formation AS v ON v.key = d.formation
          CROSS JOIN product AS p ON p.key = v.of_product WHERE p.source = ?1)"},
      {"unit", "SELECT count(*) FROM product WHERE source = ?1 AND +kind = 'unit'"},
      {"slot", "SELECT count(*) FROM product WHERE source = ?1 AND +kind = 'slot'"},
      {"installation", R"(SELECT count(*) FROM product AS p CROSS JOIN product_in_attachment_slot
                          ON related_product_definition = p.key WHERE p.source = ?1 AND realized)"},
      {"new location",
       "SELECT count(*) FROM location WHERE added_in = (SELECT added_in FROM source WHERE key = ?1)"},
  }};
  std::vector<std::string> counts{
      counted(*writer.db().integer("SELECT instances FROM source WHERE key = ?1", {source}), "instance")};
  for (const auto& [noun, sql] : kCounts) {
    if (const auto count = *writer.db().integer(sql, {source}); count > 0)
      counts.push_back(counted(count, noun));
  }
  return join(counts, ", ");
}

// A source outlives the undo of its import if another copy has used one of its things. The others are gone.
void refuse_if_partly_undone(Database& db, Key source, const std::string& name) {
  const auto undo = db.integer(R"(
      SELECT s.change FROM row_history AS s CROSS JOIN change ON number = s.change
      WHERE s.table_name = 'source' AND s.row_key = ?1 AND s.action = 'delete' AND id IS NOT NULL AND EXISTS (
        SELECT 1 FROM row_history AS h WHERE h.change = s.change AND h.action = 'delete'
          AND (h.row_key, h.table_name) NOT IN (SELECT row_key, table_name FROM withheld_row)
          AND NOT EXISTS (SELECT 1 FROM row_history AS later WHERE later.table_name = h.table_name
                          AND later.row_key = h.row_key AND later.step > h.step))
        AND NOT EXISTS (SELECT 1 FROM row_history AS later WHERE later.table_name = 'source'
                        AND later.row_key = ?1 AND later.step > s.step AND later.action = 'insert')
      ORDER BY depth DESC, id DESC)",
                               {source});
  if (!undo) return;
  throw Error(
      ErrorCode::rule,
      fmt::format(
          "the store has only part of {}: its import was undone in {}, and what another copy had used stayed",
          quote(name), describe_change(db, *undo)),
      "undo that change to bring back the rest");
}

std::string import_again(Writer& writer, Key source, const Opener& open, ReadOptions options) {
  refuse_if_partly_undone(writer.db(), source, options.name);
  const Text known = writer.db().text("SELECT encoding FROM source WHERE key = ?1", {source});
  const Text wanted = options.encoding;
  if (!known || !wanted || equal_ignoring_ascii_case(*known, *wanted)) {
    const Text name = writer.db().text("SELECT name FROM source WHERE key = ?1", {source});
    return fmt::format("the store has this file already, as {}; nothing changed", quote(*name));
  }
  options.skip_errors = true;
  const auto right = read_exchange(open, options);
  options.encoding = known;
  const std::size_t changed = recode(writer, source, read_exchange(open, options)->graph, right->graph);
  writer.update("source", source, {{"encoding", wanted}});
  return fmt::format("read {} again as {}, which changed {}", quote(options.name), *wanted,
                     counted(changed, "row"));
}

}  // namespace

bool is_part21_file(const std::string& path) {
  return looks_like_part21([&] { return open_content(path); });
}

std::string import_file(Writer& writer, const std::string& path, const ImportOptions& options) {
  Monitor& monitor = writer.monitor();
  const Opener open = [&] { return open_watched(path, monitor); };
  const ReadOptions reading{file_name(path), options.skip_errors, options.encoding};
  const SourceFile file = examine_file(path, monitor);
  if (const auto known = find_source(writer.db(), file.sha256))
    return import_again(writer, *known, open, reading);

  const auto exchange = read_exchange(open, reading);
  const Text schemas = exchange->schemas.empty() ? Text() : join(exchange->schemas, ", ");
  const Key source = keep_source(
      writer, file,
      {{"schema", schemas}, {"instances", exchange->instances}, {"encoding", exchange->encoding}});
  Import import(writer, *exchange, source, open, reading);
  for (const auto step : kSteps) step(import);

  std::ranges::sort(import.origins);
  FindingLog log(import);
  if (options.keep_conflicts) keep_breaches(import, log);
  if (!options.keep_conflicts) leave_out_breaches(import, reading.name, options.skip_errors);
  log.add_faults(exchange->findings);
  for (const std::string& line : exchange->findings.summary())
    monitor.notice(fmt::format("{}, {}", quote(reading.name), line));
  return fmt::format("imported {}: {}", quote(reading.name), summary_of(writer, source));
}

}  // namespace stepstore::part21
