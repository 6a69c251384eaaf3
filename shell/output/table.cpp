#include <fmt/format.h>

#include "output/formats.hpp"
#include "output/grid.hpp"
#include "output/pictures.hpp"
#include "stepstore/display.hpp"
#include "stepstore/time_axis.hpp"

namespace stepstore::shell {
namespace {

// Rows are measured and written this many at a time, so that any answer fits in memory.
constexpr std::size_t kBlockRows = 2000;

std::vector<Row> read_block(Rows& rows, std::size_t most = kBlockRows) {
  std::vector<Row> block;
  for (const Row* row = nullptr; block.size() < most && (row = rows.next()) != nullptr;)
    block.push_back(*row);
  return block;
}

void write_rows(Rows& rows, Sink& sink) {
  Grid grid(sink);
  std::vector<Row> block;
  do {
    block = read_block(rows);
    grid.write(present(rows.columns(), block));
  } while (block.size() == kBlockRows);
  const bool is_count = rows.count() == 1 && rows.columns().size() == 1 && rows.columns()[0].name == "count";
  if (is_count) return;
  sink.line(
      sink.screen().paint(Ink::faint, fmt::format("({} row{})", rows.count(), rows.count() == 1 ? "" : "s")));
}

// Only a terminal gets it, so that what a script writes is the same on any day.
const TimelineFrame* frame_for(const Rows& rows, const Sink& sink) {
  return sink.screen().terminal ? rows.timeline_frame() : nullptr;
}

bool has_picture(const Rows& rows, const Sink& sink) {
  const TimelineFrame* frame = frame_for(rows, sink);
  return (rows.any() && (rows.shape() == Shape::tree || rows.shape() == Shape::timeline)) ||
         (frame != nullptr && !frame->empty_lanes.empty());
}

void write_picture(Rows& rows, Sink& sink) {
  const std::vector<Row> all = read_block(rows, SIZE_MAX);
  Grid(sink).write(rows.shape() == Shape::tree
                       ? draw_tree(rows.columns(), all)
                       : draw_timeline(rows.columns(), all, frame_for(rows, sink), sink.screen().width));
}

void write_lines(Rows& rows, Sink& sink) {
  while (const Row* row = rows.next()) sink.line(printable(to_string(row->front())));
}

}  // namespace

void write_table(Rows& rows, Sink& sink) {
  if (rows.shape() == Shape::text) return write_lines(rows, sink);
  if (rows.shape() == Shape::findings && !rows.any())
    return sink.line(sink.screen().paint(Ink::green, "no problems found"));
  if (has_picture(rows, sink)) return write_picture(rows, sink);
  write_rows(rows, sink);
}

}  // namespace stepstore::shell
