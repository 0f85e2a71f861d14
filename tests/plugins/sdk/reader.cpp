// Steinberg's PresetFile as a program, to judge the files we write.
//
//   steinberg-reader [FILE...]          one JSON line per file
//   steinberg-reader --time [FILE...]   read every chunk of every file; one JSON line of totals
//
// With no FILE, the paths come from stdin in UTF-8, each ended by a NUL.
#include <public.sdk/source/vst/vstpresetfile.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <iostream>
#include <string>

#ifdef _WIN32
#include <filesystem>
#endif

using namespace Steinberg;
using namespace Steinberg::Vst;

namespace {

// FileStream::open cannot name every file on Windows.
struct InputFile : FileStream {
    explicit InputFile(FILE* handle) : FileStream(handle) {}

    static IPtr<IBStream> at(const std::string& path) {
#ifdef _WIN32
        FILE* handle = _wfopen(std::filesystem::u8path(path).c_str(), L"rb");
#else
        FILE* handle = std::fopen(path.c_str(), "rb");
#endif
        return owned<IBStream>(handle ? new InputFile(handle) : nullptr);
    }
};

uint32 crc32(uint32 crc, const unsigned char* data, int32 size) {
    static const auto table = [] {
        std::array<uint32, 256> rows{};
        for (uint32 byte = 0; byte < 256; ++byte) {
            rows[byte] = byte;
            for (int bit = 0; bit < 8; ++bit) rows[byte] = rows[byte] >> 1 ^ (rows[byte] & 1 ? 0xEDB88320 : 0);
        }
        return rows;
    }();
    crc = ~crc;
    while (size--) crc = table[(crc ^ *data++) & 0xFF] ^ crc >> 8;
    return ~crc;
}

// Reads a chunk through the window a plugin would get. Returns how many bytes were there.
int64 readChunk(IBStream* file, const PresetFile::Entry& entry, uint32* crc) {
    static unsigned char block[1 << 16];
    ReadOnlyBStream window(file, entry.offset, entry.size);
    int64 total = 0;
    while (total < entry.size) {
        int32 count = 0;
        window.read(block, int32(std::min<int64>(sizeof block, entry.size - total)), &count);
        if (count <= 0) break;
        if (crc) *crc = crc32(*crc, block, count);
        total += count;
    }
    return total;
}

void describe(const std::string& path) {
    const auto file = InputFile::at(path);
    PresetFile preset(file);
    if (!file || !preset.readChunkList()) {
        std::puts(R"({"accepted": false, "class_id": null, "chunks": []})");
        return;
    }
    char classId[33];
    preset.getClassID().toString(classId);
    std::printf(R"({"accepted": true, "class_id": "%s", "chunks": [)", classId);
    for (int32 index = 0; index < preset.getEntryCount(); ++index) {
        const auto& entry = preset.at(index);
        uint32 crc = 0;
        const bool complete = readChunk(file, entry, &crc) == entry.size;
        std::printf(R"(%s{"id": ")", index ? ", " : "");
        for (unsigned char letter : entry.id)
            std::printf(std::isalnum(letter) ? "%c" : "\\u%04x", letter);
        std::printf(R"(", "offset": %lld, "size": %lld, "complete": %s, "crc32": %lu})",
                    (long long)entry.offset, (long long)entry.size, complete ? "true" : "false",
                    (unsigned long)crc);
    }
    std::puts("]}");
}

void timeReading(const std::vector<std::string>& paths) {
    long long accepted = 0, bytes = 0;
    const auto start = std::chrono::steady_clock::now();
    for (const auto& path : paths) {
        const auto file = InputFile::at(path);
        PresetFile preset(file);
        if (!file || !preset.readChunkList()) continue;
        ++accepted;
        for (int32 index = 0; index < preset.getEntryCount(); ++index)
            bytes += readChunk(file, preset.at(index), nullptr);
    }
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    std::printf("{\"accepted\": %lld, \"bytes\": %lld, \"seconds\": %.9f}\n", accepted, bytes, elapsed.count());
}

} // namespace

int main(int count, char** arguments) {
    const bool timed = count > 1 && std::string(arguments[1]) == "--time";
    std::vector<std::string> paths(arguments + 1 + timed, arguments + count);
    if (paths.empty())
        for (std::string path; std::getline(std::cin, path, '\0');) paths.push_back(path);
    if (timed)
        timeReading(paths);
    else
        std::for_each(paths.begin(), paths.end(), describe);
}
