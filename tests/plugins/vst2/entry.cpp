// The entry point of one VST2 binary. The build names its plugin in PLUGIN.
void* createEffect(const char* name, void* host);

#ifdef _WIN32
#define EXPORTED __declspec(dllexport)
#else
#define EXPORTED __attribute__((visibility("default")))
#endif

#ifdef OLD_ENTRY_NAME
// C++ allows no function called `main` with this signature, so only the symbol gets the name.
extern "C" EXPORTED void* VSTPluginMain(void* host) asm("main");
#endif

extern "C" EXPORTED void* VSTPluginMain(void* host) { return createEffect(PLUGIN, host); }
