#pragma once

#include <cstdint>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "exchange/express/population/population.hpp"
#include "exchange/part21/file_text.hpp"

namespace stepstore::express {

using InstancesByNumber = std::pmr::unordered_map<std::uint64_t, Instance*>;

// Turns the parameters of instances into values, and notes who uses whom. The declared type only settles what
// Part 21 leaves open, such as whether a list is a set. Whether the value is of that type is checked later.
class ParameterReader {
 public:
  ParameterReader(Population& population, InstancesByNumber& numbers, part21::FileText& text, Report& report)
      : population_(population), numbers_(numbers), text_(text), report_(report) {}

  void read(Instance& instance, const part21::Statement& statement);

 private:
  void read_record(const part21::Token& record, const std::vector<const Layout::Field*>& fields);
  Value value_of(const part21::Token& token, const Type& declared);
  Value untagged(const part21::Token& token, const Type& type);
  Value typed(const part21::Token& token, const Type& expected);
  Value number(const part21::Token& token, const Type& type);
  Value aggregate(const part21::Token& token, const Type& type);
  Value reference(std::uint64_t number);
  // Of a parameter that no rule can use.
  Value unreadable(std::string_view why);
  void complain(std::string_view message);

  Population& population_;
  InstancesByNumber& numbers_;
  part21::FileText& text_;
  Report& report_;
  Instance* instance_ = nullptr;
  const Attribute* attribute_ = nullptr;
};

}  // namespace stepstore::express
