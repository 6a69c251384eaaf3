#pragma once

#include <cstdint>
#include <exception>
#include <memory>
#include <string>
#include <string_view>

#include "store/base/files.hpp"

struct XML_ParserStruct;

// Streams the XML of a workbook. Names come without their namespace prefixes, since a workbook's two
// editions and many writers differ in nothing else.
namespace stepstore::sheet {

class XmlAttributes {
 public:
  explicit XmlAttributes(const char** pairs) : pairs_(pairs) {}
  // Empty if absent.
  std::string_view operator[](std::string_view name) const;

 private:
  const char** pairs_;
};

class XmlHandler {
 public:
  virtual ~XmlHandler() = default;
  virtual void start(std::string_view name, XmlAttributes attributes) = 0;
  virtual void text(std::string_view /*piece*/) {}
  virtual void end(std::string_view /*name*/) {}
};

// Refuses a document type, and so every entity that one could declare. Of an AlternateContent it gives the
// Fallback alone, since each Choice is for a program that knows some extension.
class XmlStream {
 public:
  static constexpr int kMaxDepth = 64;

  // `name` is for errors.
  XmlStream(std::unique_ptr<ByteSource> source, std::string name, XmlHandler& handler);
  XmlStream(const XmlStream&) = delete;
  XmlStream& operator=(const XmlStream&) = delete;

  // Gives the handler the next few kilobytes. False when there were none.
  bool advance();
  [[nodiscard]] std::uint64_t bytes_read() const { return bytes_read_; }

 private:
  template <typename Event>
  static void deliver(void* self, Event event) noexcept;

  std::unique_ptr<ByteSource> source_;
  std::string name_;
  XmlHandler& handler_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_ParserStruct*)> parser_;
  std::exception_ptr failure_;
  std::uint64_t bytes_read_ = 0;
  std::uint64_t bytes_at_last_event_ = 0;
  int depth_ = 0;
  int choice_depth_ = 0;  // 0 outside a Choice
  bool ended_ = false;
};

}  // namespace stepstore::sheet
