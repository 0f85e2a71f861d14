// A library that a plugin ships beside itself.
extern "C" __declspec(dllexport) int dependencyAnswer() { return 42; }
