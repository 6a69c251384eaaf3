#include "exchange/step/import.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "exchange/io/container.hpp"
#include "exchange/step/ap210/import/import.hpp"
#include "exchange/step/folder.hpp"
#include "exchange/step/plcs/import/joins.hpp"
#include "exchange/step/plcs/import/recode.hpp"
#include "exchange/step/source_facts.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/journal/examination.hpp"
#include "store/journal/journal.hpp"
#include "store/model/sources/sources.hpp"

namespace stepstore::part21 {
namespace {

constexpr std::size_t kMaxBreachesNamed = 10;
constexpr int kMaxFileNesting = 64;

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
// These come after all that could have properties, documents or contacts.
constexpr std::array kAnnotationSteps{import_properties, import_documents, import_people};

class FindingLog {
 public:
  FindingLog(Writer& writer, Key source) : writer_(writer), source_(source) {}

  void add(Topic topic, const std::string& message, std::optional<Key> conflict = {}) {
    ++count_;
    writer_.insert("source_finding", make_key_near(source_, {"finding", source_, count_}),
                   {{"source", source_},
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
  Writer& writer_;
  Key source_;
  int count_ = 0;
};

// A breach of a rule, blamed on the last instance of the file that takes part in it.
struct Blame {
  RowRef row;
  Finding finding;
};

std::optional<Blame> blame_instance(const Import& import, const Breach& breach) {
  std::vector<std::pair<std::uint64_t, RowRef>> parties;
  for (const RowRef& party : breach.parties) {
    if (const Instance origin = import.origin_of(party.key)) parties.emplace_back(origin.number(), party);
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
      import.ledger.refuse(import.graph.find(*blame->finding.place.instance));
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
  const auto wrong = read_exchange(open, options);
  const std::size_t changed = recode(writer, source, wrong->graph, right->graph) +
                              recode(writer, source, wrong->arm_graph, right->arm_graph);
  writer.update("source", source, {{"encoding", wanted}});
  return fmt::format("read {} again as {}, which changed {}", quote(options.name), *wanted,
                     counted(changed, "row"));
}

// One import statement: a file, and with `follow_references` those that it names.
class FileImports {
 public:
  FileImports(Writer& writer, const std::string& first, const ImportOptions& options)
      : writer_(writer), monitor_(writer.monitor()), options_(options), folder_(first) {}

  // Returns a summary.
  std::string import_first(const std::string& path) {
    Examination examination(path);
    // A file that the store has is not parsed again, and only its digest tells for sure.
    const bool may_be_known =
        writer_.db().exists("SELECT 1 FROM source WHERE bytes = ?1", {examination.bytes()});
    auto exchange = may_be_known ? nullptr : read_exchange(opener_of(path), reading_of(path));
    return import_one(examination.finish(monitor_), std::move(exchange));
  }

 private:
  [[nodiscard]] Opener opener_of(const std::string& path) const {
    return [this, path] { return open_watched(path, monitor_); };
  }

  [[nodiscard]] ReadOptions reading_of(const std::string& path) const {
    return {file_name(path), options_.skip_errors, options_.encoding};
  }

  // `exchange` is null unless the file has been read already.
  std::string import_one(const SourceFile& file, std::unique_ptr<Exchange> exchange = nullptr) {
    const std::string& path = file.path;
    const Opener open = opener_of(path);
    const ReadOptions reading = reading_of(path);
    const auto known = find_source(writer_.db(), file.sha256);
    std::string summary = known ? import_again(writer_, *known, open, reading) : "";
    if (known && !options_.follow_references) return summary;

    if (!exchange) exchange = read_exchange(open, reading);
    const Key source = known ? *known : keep_exchange(writer_, file, *exchange);
    if (known) exchange->findings = {};  // they were reported then
    std::optional<Offer>& offer = offers_[file.sha256];
    Ledger ledger(exchange->census);
    FindingLog log(writer_, source);
    for (const Model model : {Model::arm, Model::mim}) {
      Import import(writer_, *exchange, model, ledger, source, open, reading);
      const bool follows = options_.follow_references && model == Model::mim;
      if (follows)
        join_stubs(import,
                   [&](const std::string& name, Place place) { return fetch(import, path, name, place); });
      if (!known && !import.graph.nodes().empty()) map_instances(import, reading.name, log);
      if (const std::size_t joined = known ? join_stored(import) : 0; joined > 0)
        summary = fmt::format("the store has {} already; joined {} to the files that it names",
                              quote(reading.name), counted(joined, "part"));
      if (follows) offer = offer_of(import);
    }
    if (!known) {
      keep_leftovers(writer_, source, ledger.leftovers(), exchange->findings);
      log.add_faults(exchange->findings);
      summary = fmt::format("imported {}: {}", quote(reading.name), summary_of(writer_, source));
    }
    for (const std::string& line : exchange->findings.summary())
      monitor_.notice(fmt::format("{}, {}", quote(reading.name), line));
    return summary;
  }

  void map_instances(Import& import, const std::string& name, FindingLog& log) const {
    import.hierarchy_links = options_.hierarchy_links;
    for (const auto step : kSteps) step(import);
    for (const auto step : kAnnotationSteps) step(import);
    std::ranges::sort(import.origins);
    if (options_.keep_conflicts) return keep_breaches(import, log);
    leave_out_breaches(import, name, options_.skip_errors);
  }

  // What the file says of its stubs goes to the parts that replace them.
  static std::size_t join_stored(Import& import) {
    const std::size_t joined = replace_stored_stubs(import);
    if (joined == 0) return 0;
    for (const auto step : kAnnotationSteps) step(import);
    return joined;
  }

  const Offer* fetch(Import& import, const std::string& referrer, const std::string& name, Place place) {
    const auto pass_over = [&](std::string_view problem) {
      import.findings.add(kOtherFile, place,
                          fmt::format("{} {}, so it is not followed", quote(printable(name)), problem));
      return nullptr;
    };
    const auto [path, problem] = folder_.find(referrer, name);
    if (path.empty()) return pass_over(problem);
    const auto [examined, is_new] = files_.try_emplace(path);
    if (is_new) examined->second = examine_file(path, monitor_);
    const SourceFile& file = examined->second;
    if (const auto met = offers_.find(file.sha256); met != offers_.end())
      return met->second ? &*met->second : pass_over("leads back to this file");
    if (!is_part21_file(path)) return pass_over("is no Part 21 file");
    if (depth_ == kMaxFileNesting)
      return pass_over(fmt::format("is more than {} files deep", kMaxFileNesting));
    ++depth_;
    monitor_.notice(import_one(file));
    --depth_;
    return &offers_.at(file.sha256).value();
  }

  Writer& writer_;
  Monitor& monitor_;
  const ImportOptions& options_;
  Folder folder_;
  std::map<std::string, SourceFile> files_;             // by path
  std::map<std::string, std::optional<Offer>> offers_;  // by digest; null while the file is being imported
  int depth_ = 0;
};

}  // namespace

bool is_part21_file(const std::string& path) {
  return looks_like_part21([&] { return open_content(path); });
}

std::string import_file(Writer& writer, const std::string& path, const ImportOptions& options) {
  return FileImports(writer, path, options).import_first(path);
}

}  // namespace stepstore::part21
