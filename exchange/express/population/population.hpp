#pragma once

#include <cstddef>
#include <deque>
#include <memory_resource>
#include <string>
#include <vector>

#include "exchange/express/population/layout.hpp"
#include "exchange/express/population/report.hpp"
#include "exchange/part21/sources.hpp"

// The instances of a Part 21 file as values of a schema, each with an index of the instances that use it. The
// file is scanned twice: for the entity of each instance and the encoding of the strings, and then for
// values.
namespace stepstore::express {

inline constexpr std::size_t kMaxPopulationBytes = std::size_t{2} << 30;

struct Population {
  explicit Population(const Schema& its_schema) : schema(its_schema), layouts(its_schema) {}

  const Schema& schema;
  Layouts layouts;
  Heap heap{kMaxPopulationBytes};
  std::pmr::deque<Instance> instances{&heap};  // in the order of the file
  std::pmr::deque<Instance> missing{&heap};    // that it refers to and lacks
  std::pmr::deque<Instance> foreign{&heap};    // in data sections of other schemas
  std::vector<std::string> schema_names;       // in its header
};

inline part21::Place place_of(const Instance& instance) { return {instance.line, instance.number}; }

// Reports what only the way of writing shows: syntax errors, unknown entities, wrong numbers of parameters
// and missing instances. Throws an Error, which names `file`, if it is no Part 21 file or is past a limit of
// Part 21, and Unevaluable if it is past that of memory.
void read_population(const part21::Opener& open, const std::string& file, Population& population,
                     Report& report);

// In upper case. There are none if it is no Part 21 file, or if its header is malformed.
std::vector<std::string> schemas_in_header(const part21::Opener& open);

}  // namespace stepstore::express
