// Faults on demand, and a trace of the host's calls. README.md says how to ask for them.
#pragma once

#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <thread>

#ifdef _WIN32
#ifndef NOMINMAX
#define NOMINMAX
#endif
#include <windows.h>
#else
#include <dlfcn.h>
#endif

namespace faults {

inline const std::string kinds[] = {"crash", "hang", "exit", "chatter"};

inline void commit(const std::string& kind) {
    if (kind == "crash") *static_cast<volatile int*>(nullptr) = 1;
    if (kind == "exit") std::exit(0); // the status that is easiest to mistake for success
    while (kind == "hang") std::this_thread::sleep_for(std::chrono::seconds(1));
    // More than a pipe holds.
    for (int line = 0; line < 4000; ++line)
        for (FILE* stream : {stdout, stderr}) std::fputs("test plugin chatter \xff\x1b[0m\n", stream);
    std::fflush(nullptr);
}

inline std::string ownFileName() {
    static const char anchor = 0;
#ifdef _WIN32
    HMODULE module = nullptr;
    char buffer[4096] = {};
    GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT,
                       &anchor, &module);
    GetModuleFileNameA(module, buffer, sizeof buffer - 1);
    const std::string path = buffer;
#else
    Dl_info info{};
    dladdr(&anchor, &info);
    const std::string path = info.dli_fname;
#endif
    return path.substr(path.find_last_of("/\\") + 1);
}

inline std::string variable(const char* name) {
    const char* value = std::getenv(name);
    return value ? value : "";
}

// Every call from the host passes here.
inline void called(const char* part, const char* call, const std::string& detail = "") {
    static const std::string asked = ownFileName() + " " + variable("VSTPRESET_TEST_FAULT") + ".";
    static const std::string tracePath = variable("VSTPRESET_TEST_TRACE");
    static const auto firstThread = std::this_thread::get_id();
    if (FILE* trace = tracePath.empty() ? nullptr : std::fopen(tracePath.c_str(), "a")) {
        std::fprintf(trace, "%s.%s%s%s%s\n", part, call, detail.empty() ? "" : " ", detail.c_str(),
                     std::this_thread::get_id() == firstThread ? "" : " other-thread");
        std::fclose(trace);
    }
    if (asked.find("-at-") == std::string::npos) return;
    for (const auto& kind : kinds)
        if (asked.find(kind + "-at-" + call + ".") != std::string::npos) commit(kind);
}

inline void inState(const std::string& state) {
    for (const auto& kind : kinds)
        if (state.find("!" + kind) != std::string::npos) commit(kind);
}

// Values so particular that a host trying out parameters will not hit them.
inline void inValue(double value) {
    const double magic[] = {0.911, 0.922, 0.933, 0.944};
    for (int index = 0; index < 4; ++index)
        if (std::fabs(value - magic[index]) < 1e-6) commit(kinds[index]);
}

} // namespace faults
