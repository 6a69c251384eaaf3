// A full import of three generated CAD assemblies: one of solids, one of nothing but parts and their
// placements, and one of bare usages. Open CASCADE's ReadFile, the peer, builds objects for the geometry that
// we only scan.

#include <random>

#include "bench/harness.hpp"
#include "stepstore/stepstore.hpp"
#include "store/base/fail.hpp"
#include "store/base/files.hpp"
#include "store/base/text.hpp"

namespace stepstore::bench {
namespace {

constexpr std::size_t kFileBytes = 100'000'000;
constexpr std::size_t kChildrenPerAssembly = 8;
constexpr int kRuns = 3;

struct Recipe {
  int faces;   // of each part
  int usages;  // of each part in its parent
  bool placed = true;
};
// As in most real files, nearly all instances are points, directions and topology.
constexpr Recipe kSolids{24, 2};
constexpr Recipe kStructure{0, 8};
constexpr Recipe kBareUsages{0, 64, false};

// An AP214 assembly of faceted parts. Points have 15 random digits, which compress worse than real ones do.
class Assembly {
 public:
  Assembly(const std::string& path, std::size_t bytes, Recipe recipe)
      : file_(path, Overwrite::yes), recipe_(recipe) {
    file_.write(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('generated'),'2;1');\n"
        "FILE_NAME('','2025-01-01T00:00:00',(''),(''),'','','');\n"
        "FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));\nENDSEC;\nDATA;\n");
    const int application = add("APPLICATION_CONTEXT('automotive design')");
    product_context_ = add("PRODUCT_CONTEXT('',#{},'mechanical')", application);
    view_context_ = add("PRODUCT_DEFINITION_CONTEXT('part definition',#{},'design')", application);
    while (bytes_ < bytes) add_part();
    file_.write("ENDSEC;\nEND-ISO-10303-21;\n");
    file_.commit();
  }

  [[nodiscard]] int instances() const { return instances_; }
  [[nodiscard]] std::size_t parts() const { return parts_.size(); }
  [[nodiscard]] int usages() const { return usages_; }

 private:
  struct Part {
    int view;
    int origin;
    int shape;
  };

  template <typename... Args>
  int add(fmt::format_string<Args...> body, Args&&... args) {
    const std::string line =
        fmt::format("#{}={};\n", ++instances_, fmt::format(body, std::forward<Args>(args)...));
    file_.write(line);
    bytes_ += line.size();
    return instances_;
  }

  double length() { return std::uniform_real_distribution(-500.0, 500.0)(random_); }
  int point() { return add("CARTESIAN_POINT('',({:.12f},{:.12f},{:.1f}))", length(), length(), length()); }
  int direction() { return add("DIRECTION('',({}))", random_() % 2 == 0 ? "1.,0.,0." : "0.,-1.,0."); }

  int placement() {
    const int origin = point();
    const int axis = add("DIRECTION('',(0.,0.,1.))");
    return add("AXIS2_PLACEMENT_3D('',#{},#{},#{})", origin, axis, direction());
  }

  int face() {
    std::vector<int> corners(4);
    for (int& corner : corners) corner = add("VERTEX_POINT('',#{})", point());
    std::vector<std::string> edges;
    for (std::size_t i = 0; i < corners.size(); ++i) {
      const int line = add("LINE('',#{},#{})", corners[i] - 1, add("VECTOR('',#{},1.)", direction()));
      const int edge =
          add("EDGE_CURVE('',#{},#{},#{},.T.)", corners[i], corners[(i + 1) % corners.size()], line);
      edges.push_back(fmt::format("#{}", add("ORIENTED_EDGE('',*,*,#{},.T.)", edge)));
    }
    const int bound = add("FACE_OUTER_BOUND('',#{},.T.)", add("EDGE_LOOP('',({}))", join(edges, ",")));
    return add("ADVANCED_FACE('',(#{}),#{},.T.)", bound, add("PLANE('',#{})", placement()));
  }

  int shape(int origin) {
    const int context =
        add("(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#{}))REPRESENTATION_CONTEXT(''"
            ",'3D'))",
            add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))"));
    if (recipe_.faces == 0) return add("SHAPE_REPRESENTATION('',(#{}),#{})", origin, context);
    std::vector<std::string> faces(recipe_.faces);
    for (std::string& each : faces) each = fmt::format("#{}", face());
    const int solid = add("MANIFOLD_SOLID_BREP('',#{})", add("CLOSED_SHELL('',({}))", join(faces, ",")));
    return add("ADVANCED_BREP_SHAPE_REPRESENTATION('',(#{},#{}),#{})", origin, solid, context);
  }

  void add_usage(const Part& parent, const Part& child) {
    const int usage = add("NEXT_ASSEMBLY_USAGE_OCCURRENCE('{}','Part {}','',#{},#{},$)", ++usages_, parts(),
                          parent.view, child.view);
    if (!recipe_.placed) return;
    const int motion = add("ITEM_DEFINED_TRANSFORMATION('','',#{},#{})", child.origin, placement());
    const int relation =
        add("(REPRESENTATION_RELATIONSHIP('','',#{},#{})REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#{})"
            "SHAPE_REPRESENTATION_RELATIONSHIP())",
            child.shape, parent.shape, motion);
    add("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#{},#{})", relation,
        add("PRODUCT_DEFINITION_SHAPE('Placement','Placement of an item',#{})", usage));
  }

  void add_part() {
    const int product = add("PRODUCT('P{0}','Part {0}','',(#{1}))", parts(), product_context_);
    add("PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#{}))", product);
    const int view = add("PRODUCT_DEFINITION('design','',#{},#{})",
                         add("PRODUCT_DEFINITION_FORMATION('','',#{})", product), view_context_);
    const int definition = add("PRODUCT_DEFINITION_SHAPE('','',#{})", view);
    const int origin = placement();
    const Part part{view, origin, shape(origin)};
    add("SHAPE_DEFINITION_REPRESENTATION(#{},#{})", definition, part.shape);
    for (int copy = 0; copy < recipe_.usages && parts() > 0; ++copy)
      add_usage(parts_[(parts() - 1) / kChildrenPerAssembly], part);
    parts_.push_back(part);
  }

  OutputFile file_;
  Recipe recipe_;
  std::mt19937 random_{21};
  std::size_t bytes_ = 0;
  int instances_ = 0;
  int product_context_ = 0;
  int view_context_ = 0;
  int usages_ = 0;
  std::vector<Part> parts_;
};

void require_count(Store& store, std::string_view question, std::int64_t wanted) {
  Result result = store.execute(question);
  if (!result.next() || result.row().front() != Value(wanted))
    fail(ErrorCode::internal, "{} is not {}", question, wanted);
}

ProcessCost import_file(const Setting& setting, const std::string& file) {
  return run_process({program(), setting.fresh_path("step.db"), "import " + quote(file)});
}

// The two take turns, so that they meet the same machine.
void compare_with_open_cascade(const Setting& setting, const std::string& file, int instances, bool has_bar) {
  constexpr std::string_view kReader = STEPSTORE_OCCT_READ;
  if (kReader.empty()) {
    fmt::print(stderr, "SKIPPED: the comparison needs libocct-data-exchange-dev\n");
    return;
  }
  std::vector<double> ours, theirs;
  double memory = 0;
  for (int i = 0; i < kRuns; ++i) {
    const std::string report = setting.fresh_path("occt.txt");
    memory = run_process({std::string(kReader), file, report}).peak_megabytes;
    const std::string figures = read_file(report, 100);
    if (split(figures, ' ').back() != std::to_string(instances))
      fail(ErrorCode::internal, "Open CASCADE reports {}", figures);
    theirs.push_back(parse_number(split(figures, ' ').front()).value());
    ours.push_back(import_file(setting, file).seconds);
  }
  constexpr std::string_view kWork = "… against Open CASCADE's ReadFile";
  const std::string detail =
      fmt::format("{} against {} and {:.0f} MB", duration(median(ours)), duration(median(theirs)), memory);
  if (has_bar) return report_at_least(kWork, median(theirs) / median(ours), 15, "×", detail);
  report(kWork, median(theirs) / median(ours), "×", detail);
}

struct Figures {
  double seconds = 0;
  double peak_megabytes = 0;
  double percent_of_file = 0;
  std::string what;
};

Figures import_assembly(const Setting& setting, const std::string& file, const Assembly& assembly) {
  std::vector<double> times;
  double memory = 0;
  for (int i = 0; i < kRuns; ++i) {
    const ProcessCost cost = import_file(setting, file);
    times.push_back(cost.seconds);
    memory = std::max(memory, cost.peak_megabytes);
  }
  Store store(setting.path("step.db"));
  require_count(store, "sources select instances", assembly.instances());
  require_count(store, "count usages", assembly.usages());
  require_count(store, "count parts within part P0", static_cast<std::int64_t>(assembly.parts()) - 1);
  return {median(times), memory, 100 * file_megabytes(setting.path("step.db")) / file_megabytes(file),
          fmt::format("{:.0f} MB, {} instances, {} parts, {} usages", file_megabytes(file),
                      assembly.instances(), assembly.parts(), assembly.usages())};
}

}  // namespace

void run(const Setting& setting) {
  const std::string file = setting.path("assembly.stp");
  const Assembly solids(file, setting.scaled(kFileBytes), kSolids);
  const Figures usual = import_assembly(setting, file, solids);
  report("STEP import", usual.seconds, "s", usual.what);
  report_at_most("… its memory", usual.peak_megabytes, 150, "MB", "peak resident");
  report_at_most("… its store against the file", usual.percent_of_file, 30, "%", "with the file itself");
  compare_with_open_cascade(setting, file, solids.instances(), true);

  const Assembly structure(file, setting.scaled(kFileBytes), kStructure);
  const Figures hard = import_assembly(setting, file, structure);
  report("STEP import without solids", hard.seconds, "s", hard.what);
  report_at_most("… its memory", hard.peak_megabytes, 150, "MB", "peak resident");
  report("… its store against the file", hard.percent_of_file, "%", "with the file itself");
  compare_with_open_cascade(setting, file, structure.instances(), false);

  const Figures bare =
      import_assembly(setting, file, Assembly(file, setting.scaled(kFileBytes), kBareUsages));
  report("STEP import of bare usages", bare.seconds, "s", bare.what);
  report_at_most("… its memory", bare.peak_megabytes, 300, "MB", "peak resident");
}

}  // namespace stepstore::bench
