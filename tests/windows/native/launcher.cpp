// A venv's python.exe, which the embeddable Python comes without. Like CPython's, it is not the
// interpreter: it starts that as a child, which is killed when the launcher ends.
#include <windows.h>

#include <string>

int main() {
    wchar_t buffer[4096] = {};
    GetModuleFileNameW(nullptr, buffer, 4095);
    const std::wstring self = buffer;
    const std::wstring python = self.substr(0, self.rfind(L"\\venv\\")) + L"\\cp311\\python.exe";
    SetEnvironmentVariableW(L"__PYVENV_LAUNCHER__", self.c_str());

    const HANDLE job = CreateJobObjectW(nullptr, nullptr);
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
    limits.BasicLimitInformation.LimitFlags =
        JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_SILENT_BREAKAWAY_OK;
    SetInformationJobObject(job, JobObjectExtendedLimitInformation, &limits, sizeof limits);
    SetConsoleCtrlHandler([](DWORD) WINAPI { return TRUE; }, TRUE);

    const std::wstring line = GetCommandLineW();
    const size_t end = line[0] == L'"' ? line.find(L'"', 1) + 1 : line.find(L' ');
    std::wstring command = L'"' + python + L'"' + (end < line.size() ? line.substr(end) : L"");

    STARTUPINFOW startup{};
    GetStartupInfoW(&startup);
    PROCESS_INFORMATION child{};
    if (!CreateProcessW(python.c_str(), command.data(), nullptr, nullptr, TRUE, CREATE_SUSPENDED,
                        nullptr, nullptr, &startup, &child))
        return 101;
    AssignProcessToJobObject(job, child.hProcess);
    ResumeThread(child.hThread);
    WaitForSingleObject(child.hProcess, INFINITE);
    DWORD status = 0;
    GetExitCodeProcess(child.hProcess, &status);
    return static_cast<int>(status);
}
