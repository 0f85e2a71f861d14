// The entry points and the factory.
#include <pluginterfaces/base/ipluginbase.h>

#include <cstring>

#include "newer.h"
#include "parts.h"

using faults::called;

FUnknown* factoryContext = nullptr;

namespace {

[[maybe_unused]] const bool loaded = (called("module", "load"), true);

struct Compatibility : FObject, newer::IPluginCompatibility {
    Compatibility() { ++liveObjects; }
    ~Compatibility() override { --liveObjects; }
    tresult PLUGIN_API getCompatibilityJSON(IBStream* stream) override { return writeAll(stream, contents().compatibilityJson); }
    ALSO_IMPLEMENTS(newer::IPluginCompatibility, FObject)
};

class Factory : public FObject, public IPluginFactory3 {
public:
    Factory() {
        ++liveObjects;
        for (const Spec& spec : contents().classes) {
            add(spec.classId(), kVstAudioEffectClass, spec.name, &spec);
            if (spec.controller) add(spec.classId(true), kVstComponentControllerClass, spec.name + " Controller", &spec);
        }
        if (!contents().compatibilityJson.empty())
            add(derivedId("Any", "Comp", "Compatible"), "Plugin Compatibility Class", "Compatibility", nullptr);
    }

    ~Factory() override {
        --liveObjects;
        setHostContext(nullptr);
        called("factory", "destroy");
    }

    tresult PLUGIN_API getFactoryInfo(PFactoryInfo* info) override {
        *info = PFactoryInfo(model::vendor, "https://example.org", "tests@example.org", PFactoryInfo::kUnicode);
        return kResultOk;
    }

    int32 PLUGIN_API countClasses() override { return classes.size(); }

    tresult PLUGIN_API getClassInfo(int32 index, PClassInfo* info) override {
        PClassInfo2 full;
        if (getClassInfo2(index, &full) != kResultOk) return kInvalidArgument;
        *info = PClassInfo(full.cid, full.cardinality, full.category, full.name);
        return kResultOk;
    }

    tresult PLUGIN_API getClassInfo2(int32 index, PClassInfo2* info) override {
        if (index < 0 || index >= countClasses()) return kInvalidArgument;
        *info = classes[index].first;
        return kResultOk;
    }

    tresult PLUGIN_API getClassInfoUnicode(int32 index, PClassInfoW* info) override {
        PClassInfo2 narrow;
        if (getClassInfo2(index, &narrow) != kResultOk) return kInvalidArgument;
        info->fromAscii(narrow);
        return kResultOk;
    }

    tresult PLUGIN_API setHostContext(FUnknown* context) override {
        held = context;
        factoryContext = context;
        return kResultOk;
    }

    tresult PLUGIN_API createInstance(FIDString cid, FIDString iid, void** object) override {
        for (const auto& [info, spec] : classes) {
            if (std::memcmp(info.cid, cid, sizeof(TUID))) continue;
            FObject* made = nullptr;
            if (!spec) made = new Compatibility;
            else if (std::strcmp(info.category, kVstAudioEffectClass)) made = spec->controller(*spec);
            else made = spec->processor(*spec);
            return owned(made)->queryInterface(iid, object);
        }
        *object = nullptr;
        return kNoInterface;
    }

    tresult PLUGIN_API queryInterface(const TUID iid, void** object) override {
        QUERY_INTERFACE(iid, object, IPluginFactory::iid, IPluginFactory)
        if (!contents().onlyFirstFactory) {
            QUERY_INTERFACE(iid, object, IPluginFactory2::iid, IPluginFactory2)
            QUERY_INTERFACE(iid, object, IPluginFactory3::iid, IPluginFactory3)
        }
        return FObject::queryInterface(iid, object);
    }
    REFCOUNT_METHODS(FObject)

private:
    void add(const FUID& id, const char* category, const std::string& name, const Spec* spec) {
        const int32 flags = spec && spec->controller ? kDistributable : 0;
        classes.push_back({PClassInfo2(id.toTUID(), PClassInfo::kManyInstances, category, name.c_str(), flags,
                                       spec ? spec->category.c_str() : "", model::vendor, "1.2.3", kVstVersionString),
                           spec});
    }

    std::vector<std::pair<PClassInfo2, const Spec*>> classes;
    IPtr<FUnknown> held;
};

bool enter() {
    called("module", "entry");
    return true;
}

bool leave() {
    called("module", "exit", "live=" + std::to_string(liveObjects));
    return true;
}

} // namespace

extern "C" {
#ifdef _WIN32
SMTG_EXPORT_SYMBOL bool InitDll() { return enter(); }
SMTG_EXPORT_SYMBOL bool ExitDll() { return leave(); }
#else
SMTG_EXPORT_SYMBOL bool ModuleEntry(void*) { return enter(); }
SMTG_EXPORT_SYMBOL bool ModuleExit() { return leave(); }
#endif

SMTG_EXPORT_SYMBOL IPluginFactory* PLUGIN_API GetPluginFactory() {
    called("module", "factory");
    return new Factory;
}
}
