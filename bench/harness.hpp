#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

// Each NAME_bench.cpp defines `run`, and becomes the program NAME_bench DIRECTORY [SCALE].
namespace stepstore::bench {

struct Setting {
  std::string directory;  // for generated data, which the benchmarks of one run share
  double scale = 1;       // of the sizes that the bars are stated for

  [[nodiscard]] std::string path(std::string_view name) const;
  // The same, after removing any file of that name.
  [[nodiscard]] std::string fresh_path(std::string_view name) const;
  // Copies `file` to a fresh path, and returns that.
  [[nodiscard]] std::string copy(const std::string& file, std::string_view name) const;
  [[nodiscard]] std::size_t scaled(std::size_t count) const;
};

void run(const Setting& setting);

// Prints one row of a Markdown table: the work, the figure, its bar, whether that holds, and the detail.
void report_at_most(std::string_view work, double figure, double bar, std::string_view unit,
                    std::string_view detail);
void report_at_least(std::string_view work, double figure, double bar, std::string_view unit,
                     std::string_view detail);
// A figure that has no bar.
void report(std::string_view work, double figure, std::string_view unit, std::string_view detail);

double seconds(const std::function<void()>& work);
double median(std::vector<double> values);
double median_seconds(int runs, const std::function<void()>& work);
// "1.2 s", "340 ms", "21 µs".
std::string duration(double seconds);

struct ProcessCost {
  double seconds = 0;
  double peak_megabytes = 0;
};
// Throws unless the program exits with 0. Its standard output goes to the file `output`.
ProcessCost run_process(const std::vector<std::string>& arguments, const std::string& output = "/dev/null");
// Runs statements on a store without waiting for the disk: to make data, never to be timed.
void run_quickly(const std::string& store, const std::string& script);
// The path of the stepstore program.
std::string program();

// 0 if there is no such file.
double file_megabytes(const std::string& path);

}  // namespace stepstore::bench
