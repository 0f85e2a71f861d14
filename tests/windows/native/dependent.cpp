// Linked into a plugin, so that it cannot load without Dependency.dll.
extern "C" __declspec(dllimport) int dependencyAnswer();
extern "C" __declspec(dllexport) int askDependency() { return dependencyAnswer(); }
