// What Windows plugins do to their host. The entry function does what VSTPRESET_TEST_HABIT names.
#include <windows.h>

#include <objbase.h>

#include <cstdio>
#include <cstdlib>
#include <string>

static int recurse(volatile int depth) {
    volatile char frame[4096] = {};
    return depth < 0 ? 0 : recurse(depth + 1) + frame[0];
}

static void describeProcess() {
    APTTYPE apartment = APTTYPE_CURRENT;
    APTTYPEQUALIFIER qualifier;
    CoGetApartmentType(&apartment, &qualifier);
    const bool isSingleThreaded = apartment == APTTYPE_STA || apartment == APTTYPE_MAINSTA;
    std::printf("errors=%#x sta=%d\n", GetErrorMode(), isSingleThreaded);
}

// Such as a licence server, which inherits every handle it can and outlives the host.
static void startHelper() {
    STARTUPINFOW startup{};
    startup.cb = sizeof startup;
    PROCESS_INFORMATION helper{};
    CreateProcessW(nullptr, _wgetenv(L"VSTPRESET_TEST_HELPER"), nullptr, nullptr, TRUE, 0, nullptr,
                   nullptr, &startup, &helper);
    std::printf("helper=%lu\n", helper.dwProcessId);
}

static void useStandardHandles() {
    char text[] = "written to the handle\n";
    DWORD count = 0;
    WriteFile(GetStdHandle(STD_OUTPUT_HANDLE), text, sizeof text - 1, &count, nullptr);
    ReadFile(GetStdHandle(STD_INPUT_HANDLE), text, sizeof text, &count, nullptr);
}

// A modal dialog's loop, as when a plugin asks for a serial number.
static void waitForUser() {
    MSG message;
    while (GetMessageW(&message, nullptr, 0, 0)) DispatchMessageW(&message);
}

extern "C" __declspec(dllexport) bool InitDll() {
    const std::string habit = std::getenv("VSTPRESET_TEST_HABIT");
    if (habit == "describe") describeProcess();
    if (habit == "pid") std::printf("pid=%lu\n", GetCurrentProcessId());
    if (habit == "helper") startHelper();
    if (habit == "handles") useStandardHandles();
    if (habit == "late") std::printf("found=%d\n", LoadLibraryW(L"Dependency.dll") != nullptr);
    if (habit == "dialog") waitForUser();
    if (habit == "recurse") recurse(0);
    if (habit == "illegal") __builtin_trap();
    if (habit == "throw") RaiseException(0xE06D7363, EXCEPTION_NONCONTINUABLE, 0, nullptr);
    if (habit == "refuse") return false;
    std::fflush(stdout);
    // The host quotes the last line that a crashed plugin printed.
    *static_cast<volatile int*>(nullptr) = 1;
    return true;
}

extern "C" __declspec(dllexport) void* GetPluginFactory() { return nullptr; }
