#include "exchange/step/export.hpp"

#include "exchange/step/ap210/export/export.hpp"
#include "exchange/step/plcs/export/tables.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::part21 {
namespace {

constexpr std::uint64_t kLinesBetweenReports = 4096;

// A data section. No instance refers to one of another section.
struct Section {
  std::string_view name;
  std::string_view schema;
  std::string_view application = {};
  std::string_view protocol = {};  // as the schema's rule application_protocol_definition_required names it
  int year = 0;
};

constexpr Section kFleetAsArm{"fleet", "AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF"};
constexpr Section kFleet{"fleet", "AP239_PRODUCT_LIFE_CYCLE_SUPPORT_MIM_LF", "product life cycle support",
                         "product_life_cycle_support", 2005};
constexpr Section kBoards{"boards", "AP210_ELECTRONIC_ASSEMBLY_INTERCONNECT_AND_PACKAGING_DESIGN_MIM_LF",
                          "electronic assembly, interconnect and packaging design",
                          "ap210_electronic_assembly_interconnect_and_packaging_design", 2011};

// The first holds the parts.
std::vector<Section> sections_for(Database& db, Model model) {
  if (model == Model::arm) return {kFleetAsArm};
  if (!ap210::has_boards(db)) return {kFleet};
  if (db.exists("SELECT 1 FROM location UNION ALL SELECT 1 FROM product WHERE kind IN ('unit', 'slot')"))
    return {kFleet, kBoards};
  return {kBoards};
}

// Returns the context of its products.
Ref begin_mim_section(ExchangeWriter& out, const Section& section) {
  out.begin_section(section.name, section.schema);
  const Ref application = out.share("application_context", {section.application});
  out.add("application_protocol_definition",
          {"international standard", section.protocol, section.year, application});
  return out.add("product_context", {"", application, ""});
}

void write_mim(Database& db, ExchangeWriter& out, const std::vector<Section>& sections, Monitor& monitor) {
  const Ref context = begin_mim_section(out, sections.front());
  const WrittenParts parts = write_tables(db, *mim_spelling(out, context), ap210::component_usages(db));
  if (sections.back().name != kBoards.name) return;
  const bool apart = sections.size() > 1;
  if (apart) begin_mim_section(out, kBoards);
  ap210::write_boards(db, out, parts, apart ? ap210::PartsAre::elsewhere : ap210::PartsAre::here, monitor);
}

void write_arm(Database& db, ExchangeWriter& out) {
  out.begin_section(kFleetAsArm.name, kFleetAsArm.schema);
  write_tables(db, *arm_spelling(out));
}

std::string left_out(Database& db, Model model) {
  const bool moves_have_coordinates =
      db.exists("SELECT 1 FROM applied_location_assignment WHERE latitude IS NOT NULL");
  return concat({moves_have_coordinates ? "the coordinates of moves, " : "",
                 "the journal and the kept sources are left out",
                 model == Model::mim ? "" : ", and the AP239 ARM cannot carry boards"});
}

}  // namespace

std::string export_file(Database& db, Model model, const std::string& path, Overwrite overwrite,
                        Monitor& monitor) {
  const Snapshot snapshot(db);
  Header header{"Product data; " + left_out(db, model), std::string(kProgram)};
  const std::vector<Section> sections = sections_for(db, model);
  for (const Section& section : sections) header.schemas.emplace_back(section.schema);

  OutputFile file(path, overwrite);
  std::uint64_t lines = 0;
  const auto sink = [&](std::string_view text) {
    file.write(text);
    if (++lines % kLinesBetweenReports == 0) monitor.progress("exporting", lines, 0);
  };
  ExchangeWriter out(sink, model == Model::mim ? mim_dictionary() : arm_dictionary(), header);
  if (model == Model::mim) {
    write_mim(db, out, sections, monitor);
  } else {
    write_arm(db, out);
  }
  out.finish();
  file.commit();
  return fmt::format("exported {} to {}; {}", counted(out.instances(), "instance"), quote(path),
                     left_out(db, model));
}

}  // namespace stepstore::part21
