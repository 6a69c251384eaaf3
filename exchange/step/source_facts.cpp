#include "exchange/step/source_facts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "store/base/text.hpp"

namespace stepstore::part21 {
namespace {

constexpr Topic kLeftovers{"leftovers", false};

// They say what is in an assembly, what may replace it or when it applies. Those that an import tries to map
// are not here, since each that fails has a finding of its own.
constexpr auto kBearingOnAnswers = std::to_array<std::string_view>(
    {"alternate_part_relationship", "alternate_product_relationship", "assembly_component_usage",
     "applied_effectivity_assignment", "effectivity_assignment", "configuration_effectivity",
     "lot_effectivity", "make_from_usage_option", "product_definition_effectivity",
     "product_definition_formation_relationship", "product_definition_substitute",
     "product_version_relationship", "serial_numbered_effectivity"});

Cell only_of(const std::vector<std::string>& texts) { return texts.empty() ? Cell() : Cell(texts.front()); }

}  // namespace

Key keep_exchange(Writer& writer, const SourceFile& file, const Exchange& exchange) {
  const Origin& origin = exchange.origin;
  // An export's time stamp is a fixed one.
  const auto written = origin.time_stamp.empty() || exchange.is_export
                           ? std::nullopt
                           : parse_instant(origin.time_stamp.front());
  const Key source =
      keep_source(writer, file,
                  {{"schema", exchange.schemas.empty() ? Cell() : Cell(join(exchange.schemas, ", "))},
                   {"instances", exchange.instances},
                   {"encoding", exchange.encoding},
                   {"written", written},
                   {"system", only_of(origin.system)},
                   {"preprocessor", only_of(origin.preprocessor)}});
  for (const auto& [role, names] :
       {std::pair("author", &origin.authors), std::pair("organization", &origin.organizations)}) {
    for (const std::string& name : *names)
      writer.ensure("source_originator", make_key_near(source, {role, source, name}),
                    {{"source", source}, {"role", role}, {"name", name}});
  }
  return source;
}

void keep_leftovers(Writer& writer, Key source, const Census& leftovers, Findings& findings) {
  std::vector<std::string> weighty;
  for (const auto& [entity, count] : leftovers) {
    if (count == 0) continue;
    writer.insert("source_leftover", make_key_near(source, {"leftover", source, entity}),
                  {{"source", source}, {"entity", entity}, {"count", count}});
    const auto is_weighty = [](std::string_view part) {
      return std::ranges::count(kBearingOnAnswers, part) > 0;
    };
    const std::vector<std::string_view> parts = split(entity, '+');
    if (std::ranges::any_of(parts, is_weighty)) weighty.push_back(fmt::format("{} {}", count, entity));
  }
  if (!weighty.empty())
    findings.add(kLeftovers, {},
                 "these instances stay in the source only, and no answer takes account of them: " +
                     join(weighty, ", "));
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

}  // namespace stepstore::part21
