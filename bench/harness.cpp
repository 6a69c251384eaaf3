#include "bench/harness.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sqlite3.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <filesystem>

#include "stepstore/stepstore.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"

namespace stepstore::bench {
namespace {

std::string with_unit(double figure, std::string_view unit) {
  return fmt::format("{:.{}f}{}{}", figure,
                     figure < 10    ? 2
                     : figure < 100 ? 1
                                    : 0,
                     unit == "×" ? "" : " ", unit);
}

void print_row(std::string_view work, std::string_view figure, std::string_view bar, std::string_view verdict,
               std::string_view detail) {
  fmt::print("| {} | {} | {} | {} | {} |\n", work, figure, bar, verdict, detail);
  std::fflush(stdout);
}

std::string bar_text(std::string_view sign, double bar, std::string_view unit) {
  return fmt::format("{} {}{}{}", sign, bar, unit == "×" ? "" : " ", unit);
}

}  // namespace

std::string Setting::path(std::string_view name) const { return fmt::format("{}/{}", directory, name); }

std::string Setting::fresh_path(std::string_view name) const {
  std::filesystem::remove(path(name));
  return path(name);
}

std::string Setting::copy(const std::string& file, std::string_view name) const {
  std::filesystem::copy_file(file, fresh_path(name));
  ::sync();
  return path(name);
}

std::size_t Setting::scaled(std::size_t count) const {
  return static_cast<std::size_t>(static_cast<double>(count) * scale);
}

void report_at_most(std::string_view work, double figure, double bar, std::string_view unit,
                    std::string_view detail) {
  print_row(work, with_unit(figure, unit), bar_text("≤", bar, unit), figure <= bar ? "holds" : "MISSED",
            detail);
}

void report_at_least(std::string_view work, double figure, double bar, std::string_view unit,
                     std::string_view detail) {
  print_row(work, with_unit(figure, unit), bar_text("≥", bar, unit), figure >= bar ? "holds" : "MISSED",
            detail);
}

void report(std::string_view work, double figure, std::string_view unit, std::string_view detail) {
  print_row(work, with_unit(figure, unit), "", "", detail);
}

double seconds(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double median(std::vector<double> values) {
  std::ranges::sort(values);
  return values.at(values.size() / 2);
}

double median_seconds(int runs, const std::function<void()>& work) {
  std::vector<double> times(runs);
  for (double& time : times) time = seconds(work);
  return median(times);
}

std::string duration(double seconds) {
  if (seconds >= 1) return with_unit(seconds, "s");
  return seconds >= 1e-3 ? with_unit(seconds * 1e3, "ms") : with_unit(seconds * 1e6, "µs");
}

// A child's peak memory starts from its parent's, so a benchmark must measure it while still small itself.
ProcessCost run_process(const std::vector<std::string>& arguments, const std::string& output) {
  std::vector<char*> argv;
  argv.reserve(arguments.size() + 1);
  for (const std::string& argument : arguments) argv.push_back(const_cast<char*>(argument.c_str()));
  argv.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, output.c_str(), O_WRONLY | O_CREAT | O_TRUNC,
                                   0644);

  int status = -1;
  rusage usage{};
  const double elapsed = seconds([&] {
    pid_t child = 0;
    if (posix_spawnp(&child, argv[0], &actions, nullptr, argv.data(), environ) == 0)
      wait4(child, &status, 0, &usage);
  });
  posix_spawn_file_actions_destroy(&actions);
  if (status != 0) fail(ErrorCode::io, "this failed: {}", join(arguments, " "));
  return {elapsed, static_cast<double>(usage.ru_maxrss) * 1024 / 1e6};
}

void run_quickly(const std::string& store, const std::string& script) {
  const auto without_syncs = [](sqlite3* db, char**, const void*) {
    const auto ignore = [](void*, int action, const char* name, const char*, const char*, const char*) {
      return action == SQLITE_PRAGMA && std::string_view(name) == "synchronous" ? SQLITE_IGNORE : SQLITE_OK;
    };
    sqlite3_exec(db, "PRAGMA synchronous = OFF; PRAGMA journal_mode = MEMORY", nullptr, nullptr, nullptr);
    return sqlite3_set_authorizer(db, ignore, nullptr);
  };
  sqlite3_auto_extension(reinterpret_cast<void (*)()>(+without_syncs));
  Store(store).execute(script);
  sqlite3_reset_auto_extension();
}

std::string program() { return STEPSTORE_PROGRAM; }

double file_megabytes(const std::string& path) {
  return std::filesystem::exists(path) ? static_cast<double>(std::filesystem::file_size(path)) / 1e6 : 0;
}

}  // namespace stepstore::bench

int main(int argc, char** argv) try {
  const std::optional<double> scale = argc == 3 ? stepstore::parse_number(argv[2]) : 1.0;
  if (argc < 2 || argc > 3 || !scale) {
    fmt::print(stderr, "usage: {} DIRECTORY [SCALE]\n", argv[0]);
    return 2;
  }
  std::filesystem::create_directories(argv[1]);
  stepstore::bench::run({argv[1], *scale});
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
