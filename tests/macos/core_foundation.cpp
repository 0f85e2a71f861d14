// A stand-in for the CoreFoundation calls of our host, over dlopen, for Linux builds of plugins.
// It aborts on an object of the wrong kind or one already released. It is not Apple's code.
#include <dlfcn.h>

#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <string>

enum Kind { Url, Bundle, String, Error };
struct Object {
    Kind kind;
    std::string text;
    void* library = nullptr;
    bool isReleased = false;
};
constexpr uint32_t utf8 = 0x08000100, ascii = 0x0600;
static int live = 0, loopRuns = 0;

static Object* make(Kind kind, std::string text) { return ++live, new Object{kind, text}; }
static void require(bool condition) { condition ? void() : std::abort(); }
static Object& as(Kind kind, Object* object) {
    require(object && !object->isReleased && object->kind == kind);
    return *object;
}

extern "C" {
int liveObjects() { return live; }
int runLoopRuns() { return loopRuns; }

void CFRelease(Object* object) {
    as(object->kind, object).isReleased = true;
    if (object->library) dlclose(object->library);
    --live;
}

Object* CFURLCreateFromFileSystemRepresentation(void*, const char* path, long size, uint8_t isFolder) {
    require(isFolder);
    return make(Url, std::string(path, size));
}

Object* CFStringCreateWithCString(void*, const char* text, uint32_t encoding) {
    require(encoding == utf8 || encoding == ascii);
    return make(String, text);
}

uint8_t CFStringGetCString(Object* string, char* buffer, long size, uint32_t encoding) {
    const std::string& text = as(String, string).text;
    require(encoding == utf8);
    return long(text.size()) < size && std::strcpy(buffer, text.c_str());
}

Object* CFErrorCopyDescription(Object* error) { return make(String, as(Error, error).text); }

Object* CFBundleCreate(void*, Object* url) {
    return std::filesystem::is_directory(as(Url, url).text) ? make(Bundle, url->text) : nullptr;
}

uint8_t CFBundleLoadExecutableAndReturnError(Object* bundle, Object** error) {
    const std::filesystem::path path = as(Bundle, bundle).text;
    bundle->library = dlopen((path / "Contents" / "MacOS" / path.stem()).c_str(), RTLD_NOW);
    if (!bundle->library) *error = make(Error, "The bundle “" + path.stem().string() + "” failed.");
    return bundle->library != nullptr;
}

// Gives a Linux plugin's entry and exit the Mac's names, and only those.
void* CFBundleGetFunctionPointerForName(Object* bundle, Object* string) {
    std::string name = as(String, string).text;
    if (name.rfind("Module", 0) == 0) return nullptr;
    if (name.rfind("bundle", 0) == 0) name.replace(0, 6, "Module");
    return dlsym(as(Bundle, bundle).library, name.c_str());
}

// Always has another source to handle, as with a plugin that posts from each message.
int32_t CFRunLoopRunInMode(Object* mode, double seconds, uint8_t) {
    require(as(String, mode).text == "kCFRunLoopDefaultMode" && seconds == 0);
    return ++loopRuns, 4;
}
}
