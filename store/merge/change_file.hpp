#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "store/base/digest.hpp"
#include "store/base/files.hpp"
#include "store/merge/transfer.hpp"

// The change file, which docs/reference/formats.md describes.
namespace stepstore {

class ChangeFileWriter final : public ChangeSink {
 public:
  // `landmarks` are ids of changes that the sender has, by which a reader can tell what it need not send
  // back.
  ChangeFileWriter(const std::string& path, Overwrite overwrite, const std::vector<std::string>& landmarks);

  void change(const ChangeHeader& header) override;
  void block(std::string_view frame) override;
  void source_block(std::string_view sha256, std::int64_t position, std::string_view frame) override;
  // Until then there is no file.
  void commit();

 private:
  void write(std::string_view bytes);
  void record(char kind, std::string_view content);

  OutputFile file_;
  Digest digest_{Digest::Algorithm::sha256};
};

// By its first bytes.
bool is_change_file(const std::string& path);

// Returns the landmarks. A file that is damaged or cut off is refused before `sink` gets anything.
std::vector<std::string> read_change_file(const std::string& path, ChangeSink& sink, Monitor& monitor);

}  // namespace stepstore
