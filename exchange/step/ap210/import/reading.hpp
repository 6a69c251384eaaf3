#pragma once

#include <functional>
#include <map>
#include <unordered_map>
#include <unordered_set>

#include "exchange/step/ap210/import/shapes.hpp"

namespace stepstore::ap210 {

inline constexpr std::string_view kBoardEntity = "assembly_module_design_view";

// Whether an export has written the file's boards.
bool has_implied_instances(const part21::Graph& graph);
// The groups and the requirements that module 1634 defines.
Instances placement_groups(const part21::Graph& graph);
Instances placement_requirements(const part21::Graph& graph);

// What the boards of one file share.
class FileReading {
 public:
  FileReading(Import& target, const part21::Graph& with_geometry)
      : import(target), graph(with_geometry), shapes(target) {}

  Import& import;
  const part21::Graph& graph;
  Shapes shapes;
  std::unordered_set<std::uint64_t> stored;  // the instances that some board has a row for

  // Its row, which is added if need be. Null unless it is a shape aspect of a part's view.
  std::optional<RowRef> part_feature(Instance aspect);

  // Gives back the outline, and says so if there is none. `what` is as "component C1".
  const placement::Outline& outline_for(Instance instance, std::string_view what, const Shape& shape);
  // Runs `work`. If that finds its instances invalid, says why, and that `consequence` follows.
  void tolerate(part21::Topic topic, Instance instance, std::string_view consequence,
                const std::function<void()>& work);

 private:
  std::unordered_map<std::uint64_t, Key> part_features_;
};

// One board, and the rows that its instances have become.
class BoardReading {
 public:
  BoardReading(FileReading& whole, Instance board) : file(whole), view(board) {}

  FileReading& file;
  const Instance view;
  Key key = 0;
  bool is_flipped = false;  // whether the substrate's primary surface is the bottom
  // The components, by the instance of each part and package that they are made to.
  std::map<std::uint64_t, std::vector<Key>> components_of_design;
  Instances areas;

  void keep(Instance instance, RowRef row);
  [[nodiscard]] std::optional<RowRef> row_of(Instance instance) const;

 private:
  std::unordered_map<std::uint64_t, RowRef> rows_;
};

// The steps for one board, in their order. The first leaves `key` 0 if it cannot add the board.
void read_assembly(BoardReading& board);
void read_areas(BoardReading& board);
void read_requirements(BoardReading& board);
// These two are for `read_requirements`, which has added the rows that they refer to.
void read_spacing(BoardReading& board, Instance requirement);
void read_waivers(BoardReading& board, const Instances& requirements);

// Those that an export has written for the board's view, or for the occurrence of a component.
void read_obstacles(BoardReading& board, Instance owner, std::optional<Key> component = std::nullopt);
// A property of an export whose description is a length. Throws if it is none, or is out of range.
std::optional<double> noted_length(Instance owner, std::string_view name, double least = 0);

// Whether it is a layout_spacing_requirement that bears on the placing of components, and not on copper.
bool is_placement_clearance(Instance requirement);
void check_module_rules(FileReading& file);

// The components, features and groups that either side of a spacing names.
Instances spaced_things(Instance requirement);

}  // namespace stepstore::ap210
