#include "exchange/archive/bag.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "exchange/io/encoding.hpp"
#include "store/base/fail.hpp"
#include "store/base/text.hpp"
#include "store/base/time.hpp"
#include "store/model/sources/sources.hpp"

namespace stepstore::archive {
namespace {

constexpr std::uint64_t kLargestTagFile = 64 << 20;
constexpr std::string_view kDeclarationFile = "bagit.txt";
constexpr std::string_view kMetadataFile = "bag-info.txt";
constexpr std::string_view kVersionLabel = "BagIt-Version: ";
constexpr std::string_view kEncodingLabel = "Tag-File-Character-Encoding: ";
constexpr std::string_view kOxumLabel = "Payload-Oxum:";
constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
constexpr std::string_view kBlanks = " \t";

struct Manifest {
  std::string_view name;
  Digest::Algorithm algorithm;
  std::size_t digits;
  bool of_payload;
  bool ours;  // written by seal_bag, and therefore required
};

// A tag manifest lists the payload manifests, so it comes after them.
constexpr std::array kManifests{
    Manifest{"manifest-sha512.txt", Digest::Algorithm::sha512, 128, true, true},
    Manifest{"manifest-sha256.txt", Digest::Algorithm::sha256, 64, true, false},
    Manifest{"tagmanifest-sha512.txt", Digest::Algorithm::sha512, 128, false, true},
    Manifest{"tagmanifest-sha256.txt", Digest::Algorithm::sha256, 64, false, false},
};

bool is_payload(std::string_view path) { return path.starts_with(kPayloadDirectory); }

bool is_manifest(std::string_view path, std::string_view prefix) {
  return path.starts_with(prefix) && path.ends_with(".txt") && path.find('/') == std::string_view::npos;
}

// These three characters, and only these, are percent-encoded in a manifest.
std::string encode_path(std::string_view path) {
  return replace_all(replace_all(replace_all(path, "%", "%25"), "\n", "%0A"), "\r", "%0D");
}

std::string decode_path(std::string_view written) {
  std::string path(written);
  for (const char* code : {"%0A", "%0a"}) path = replace_all(path, code, "\n");
  for (const char* code : {"%0D", "%0d"}) path = replace_all(path, code, "\r");
  return replace_all(path, "%25", "%");
}

bool may_lead_outside(std::string_view path) {
  return path.starts_with('/') || path.starts_with('~') || std::ranges::count(split(path, '/'), "..") > 0;
}

std::string oxum_of(const Inventory& files) {
  std::uint64_t octets = 0;
  std::uint64_t streams = 0;
  for (const auto& [path, size] : files) {
    if (!is_payload(path)) continue;
    octets += size.value_or(0);
    ++streams;
  }
  return fmt::format("{}.{}", octets, streams);
}

class Validator {
 public:
  Validator(const std::string& directory, Monitor& monitor)
      : directory_(directory), files_(take_inventory(directory)), monitor_(monitor) {}

  Findings run() && {
    for (const auto& [path, size] : files_) check_entry(path, size.has_value());
    examine(kDeclarationFile, true, [&] { check_declaration(); });
    for (const Manifest& manifest : kManifests)
      examine(manifest.name, manifest.ours, [&] { check_manifest(manifest); });
    examine(kMetadataFile, false, [&] { check_oxum(); });
    return std::move(findings_);
  }

 private:
  void add(std::string_view rule, std::string_view path, std::string_view what) {
    const std::string message = printable(fmt::format("{} {}", quote(path), what));
    if (reported_.insert(message).second) findings_.push_back({std::string(rule), message});
  }

  // A file that is malformed or unreadable is one finding, and the others are still looked at.
  template <typename Check>
  void examine(std::string_view path, bool required, Check check) {
    const auto file = files_.find(path);
    if (file == files_.end() && required) add("missing", path, "is missing");
    if (file == files_.end() || !file->second) return;
    try {
      check();
    } catch (const Error& error) {
      if (error.code() == ErrorCode::cancelled) throw;
      add("bag", path, fmt::format("cannot be used: {}", error.what()));
    }
  }

  void check_entry(std::string_view path, bool regular) {
    if (!regular) return add("path", path, "is a symbolic link or a special file");
    if ((is_manifest(path, "manifest-") || is_manifest(path, "tagmanifest-")) &&
        std::ranges::count(kManifests, path, &Manifest::name) == 0) {
      monitor_.notice(fmt::format("{} was not checked, since its algorithm is unknown here", quote(path)));
    }
  }

  [[nodiscard]] std::string path_of(std::string_view name) const {
    return fmt::format("{}/{}", directory_, name);
  }

  // With each line ended by a line feed alone, but for the last.
  [[nodiscard]] std::string read_tag_file(std::string_view name) const {
    const std::string bytes = read_file(path_of(name), kLargestTagFile);
    if (equal_ignoring_ascii_case(encoding_, kUtf8)) {
      if (bytes.starts_with(kByteOrderMark)) fail(ErrorCode::format, "BagIt forbids its byte-order mark");
      if (const auto marked = unicode_encoding(bytes))
        fail(ErrorCode::format, "it is in {}, not UTF-8", *marked);
    }
    std::string text = replace_all(replace_all(to_utf8(bytes, encoding_), "\r\n", "\n"), "\r", "\n");
    if (text.ends_with('\n')) text.pop_back();
    return text;
  }

  void check_declaration() {
    const std::string text = read_tag_file(kDeclarationFile);
    const std::vector<std::string_view> lines = split(text, '\n');
    if (lines.size() != 2 || !lines[0].starts_with(kVersionLabel) || !lines[1].starts_with(kEncodingLabel))
      fail(ErrorCode::format, "it must be the two lines {}1.0 and {}UTF-8", kVersionLabel, kEncodingLabel);
    if (const std::string_view version = lines[0].substr(kVersionLabel.size()); version != "1.0")
      fail(ErrorCode::format, "it declares BagIt {}, and an archive is 1.0", quote(version));
    require_encoding(lines[1].substr(kEncodingLabel.size()));
    encoding_ = lines[1].substr(kEncodingLabel.size());
  }

  // From each path to its digest.
  [[nodiscard]] std::map<std::string, std::string> read_manifest(const Manifest& manifest) const {
    const std::string text = read_tag_file(manifest.name);
    std::map<std::string, std::string> digests;
    std::size_t number = 0;
    for (const std::string_view line : split(text, '\n')) {
      ++number;
      if (trim(line).empty()) continue;
      const std::size_t gap = line.find_first_not_of("0123456789abcdefABCDEF");
      const std::size_t path = line.find_first_not_of(kBlanks, gap);
      if (gap != manifest.digits || path == gap || path == std::string_view::npos)
        fail(ErrorCode::format, "line {} is not {} hexadecimal digits, a space and a path", number,
             manifest.digits);
      if (!digests.emplace(decode_path(line.substr(path)), ascii_lower(line.substr(0, gap))).second)
        fail(ErrorCode::format, "line {} lists {} a second time", number, quote(line.substr(path)));
    }
    return digests;
  }

  void check_listed_file(const Manifest& manifest, const std::string& path, const std::string& digest) {
    if (may_lead_outside(path))
      return add("path", path, fmt::format("in {} leads outside the bag", manifest.name));
    if (is_payload(path) != manifest.of_payload || is_manifest(path, "tagmanifest-"))
      return add("path", path, fmt::format("does not belong in {}", manifest.name));
    examine(path, true, [&] {
      if (digest_of_file(path_of(path), manifest.algorithm, monitor_) != digest)
        add("digest", path, fmt::format("does not match its digest in {}", manifest.name));
    });
  }

  void check_manifest(const Manifest& manifest) {
    const std::map<std::string, std::string> digests = read_manifest(manifest);
    for (const auto& [path, digest] : digests) check_listed_file(manifest, path, digest);
    for (const auto& [path, size] : files_) {
      const bool due = manifest.of_payload ? is_payload(path) : is_manifest(path, "manifest-");
      if (due && size && !digests.contains(path))
        add("extra", path, fmt::format("is not in {}", manifest.name));
    }
  }

  void check_oxum() {
    const std::string text = read_tag_file(kMetadataFile);
    const std::string actual = oxum_of(files_);
    bool seen = false;
    for (const std::string_view line : split(text, '\n')) {
      if (!equal_ignoring_ascii_case(line.substr(0, kOxumLabel.size()), kOxumLabel)) continue;
      if (std::exchange(seen, true)) fail(ErrorCode::format, "it has more than one Payload-Oxum");
      if (const std::string_view stated = trim(line.substr(kOxumLabel.size())); stated != actual)
        add("size", kMetadataFile,
            fmt::format("has the Payload-Oxum {}, and that of the payload is {}", stated, actual));
    }
  }

  std::string directory_;
  Inventory files_;
  Monitor& monitor_;
  std::string encoding_{kUtf8};
  Findings findings_;
  std::set<std::string> reported_;
};

}  // namespace

std::string digest_of_file(const std::string& path, Digest::Algorithm algorithm, Monitor& monitor) {
  Digest digest(algorithm);
  each_block(path, "computing digests", monitor, [&](std::string_view block) { digest.add(block); });
  return to_hex(digest.finish());
}

Inventory seal_bag(const WorkDirectory& bag, std::string_view metadata, Monitor& monitor) {
  Inventory payload = take_inventory(bag.root());
  bag.write(kDeclarationFile, fmt::format("{}1.0\n{}{}\n", kVersionLabel, kEncodingLabel, kUtf8));
  bag.write(kMetadataFile, fmt::format("{}Bagging-Date: {:.10}\n{} {}\n", metadata, format_instant(now()),
                                       kOxumLabel, oxum_of(payload)));
  for (const Manifest& manifest : kManifests) {
    if (!manifest.ours) continue;
    std::string text;
    for (const auto& [path, size] : take_inventory(bag.root())) {
      if (is_payload(path) != manifest.of_payload) continue;
      // With two spaces, sha512sum reads it too.
      text += fmt::format("{}  {}\n", digest_of_file(bag.prepare(path), manifest.algorithm, monitor),
                          encode_path(path));
    }
    bag.write(manifest.name, text);
  }
  return payload;
}

bool is_bag(const std::string& directory) {
  const std::string declaration = fmt::format("{}/{}", directory, kDeclarationFile);
  return is_regular_file(declaration) && read_head(declaration, kVersionLabel.size()) == kVersionLabel;
}

Findings validate_bag(const std::string& directory, Monitor& monitor) {
  return Validator(directory, monitor).run();
}

}  // namespace stepstore::archive
