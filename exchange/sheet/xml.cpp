#include "exchange/sheet/xml.hpp"

#include <expat.h>

#include <array>

#include "store/base/fail.hpp"

namespace stepstore::sheet {
namespace {

constexpr std::size_t kChunkBytes = 1 << 14;
constexpr std::uint64_t kMaxTagBytes = 1 << 20;

std::string_view local(std::string_view name) { return name.substr(name.find(':') + 1); }

}  // namespace

std::string_view XmlAttributes::operator[](std::string_view name) const {
  for (const char** pair = pairs_; *pair != nullptr; pair += 2) {
    if (local(pair[0]) == name && !std::string_view(pair[0]).starts_with("xmlns")) return pair[1];
  }
  return {};
}

// An exception must not pass through expat, which is C.
template <typename Event>
void XmlStream::deliver(void* self, Event event) noexcept {
  XmlStream& stream = *static_cast<XmlStream*>(self);
  if (stream.failure_) return;
  stream.bytes_at_last_event_ = stream.bytes_read_;
  try {
    event(stream);
  } catch (...) {
    stream.failure_ = std::current_exception();
    XML_StopParser(stream.parser_.get(), XML_FALSE);
  }
}

XmlStream::XmlStream(std::unique_ptr<ByteSource> source, std::string name, XmlHandler& handler)
    : source_(std::move(source)),
      name_(std::move(name)),
      handler_(handler),
      parser_(XML_ParserCreate(nullptr), &XML_ParserFree) {
  if (!parser_) throw std::bad_alloc();
  XML_SetUserData(parser_.get(), this);
  XML_SetStartElementHandler(parser_.get(), [](void* self, const char* element, const char** attributes) {
    deliver(self, [&](XmlStream& stream) {
      if (++stream.depth_ > kMaxDepth) {
        fail(ErrorCode::limit, "{} nests more than {} deep", stream.name_, kMaxDepth);
      }
      const std::string_view tag = local(element);
      if (tag == "Choice" && stream.choice_depth_ == 0) stream.choice_depth_ = stream.depth_;
      if (stream.choice_depth_ == 0) stream.handler_.start(tag, XmlAttributes(attributes));
    });
  });
  XML_SetEndElementHandler(parser_.get(), [](void* self, const char* element) {
    deliver(self, [&](XmlStream& stream) {
      if (stream.choice_depth_ == 0) stream.handler_.end(local(element));
      if (stream.depth_-- == stream.choice_depth_) stream.choice_depth_ = 0;
    });
  });
  XML_SetCharacterDataHandler(parser_.get(), [](void* self, const char* text, int length) {
    deliver(self, [&](XmlStream& stream) {
      if (stream.choice_depth_ == 0) stream.handler_.text({text, static_cast<std::size_t>(length)});
    });
  });
  XML_SetStartDoctypeDeclHandler(parser_.get(), [](void* self, const char*, const char*, const char*, int) {
    deliver(self, [](XmlStream& stream) {
      fail(ErrorCode::format, "{} declares a document type, which no workbook does", stream.name_);
    });
  });
}

bool XmlStream::advance() {
  if (ended_) return false;
  std::array<char, kChunkBytes> chunk{};
  const std::size_t count = source_->read(chunk.data(), chunk.size());
  bytes_read_ += count;
  ended_ = count < chunk.size();
  const XML_Status status = XML_Parse(parser_.get(), chunk.data(), static_cast<int>(count), ended_ ? 1 : 0);
  if (failure_) std::rethrow_exception(failure_);
  if (status != XML_STATUS_OK) {
    fail(ErrorCode::format, "{} is damaged at byte {}: {}", name_, XML_GetCurrentByteIndex(parser_.get()),
         XML_ErrorString(XML_GetErrorCode(parser_.get())));
  }
  if (bytes_read_ - bytes_at_last_event_ > kMaxTagBytes) {
    fail(ErrorCode::limit, "{} has a tag of more than {} bytes", name_, kMaxTagBytes);
  }
  return true;
}

}  // namespace stepstore::sheet
