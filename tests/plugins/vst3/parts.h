// A processor and a controller on Steinberg's base classes, driven by a table.
#pragma once

#include <pluginterfaces/base/ibstream.h>
#include <pluginterfaces/vst/ivstaudioprocessor.h>
#include <pluginterfaces/vst/ivstevents.h>
#include <pluginterfaces/vst/ivstparameterchanges.h>
#include <public.sdk/source/vst/vstcomponent.h>
#include <public.sdk/source/vst/vsteditcontroller.h>

#include "common/faults.h"
#include "common/model.h"

using namespace Steinberg;
using namespace Steinberg::Vst;
using model::Values;
using Text16 = std::basic_string<TChar>; // of wchar_t on Windows

class Processor;
class Controller;

// Makes one more interface of a class reachable.
#define ALSO_IMPLEMENTS(Interface, Base) \
    DEFINE_INTERFACES DEF_INTERFACE(Interface) END_DEFINE_INTERFACES(Base) REFCOUNT_METHODS(Base)

// The programs behind one program-change parameter, whose id is also the list's.
struct Bank {
    ParamID id;
    std::string name;
    UnitID unit;
    std::vector<model::Program> programs;
};

struct Spec {
    std::string name;
    Processor* (*processor)(const Spec&);
    Controller* (*controller)(const Spec&); // null when the processor is its own controller
    std::vector<model::Param> params = model::standardParams();
    std::string vst2Id = ""; // of a VST2 twin; the class id is then derived from it
    std::vector<Bank> banks = {};
    std::string category = "Fx";

    FUID classId(bool ofController = false) const;
    std::vector<model::Param> allParams() const;
    Values savedDefaults() const;
};

template <class Part> auto make(const Spec& spec) {
    using Base = std::conditional_t<std::is_base_of_v<Processor, Part>, Processor, Controller>;
    return static_cast<Base*>(new Part(spec));
}

// What one binary holds. Each defines its own `contents`.
struct Contents {
    std::vector<Spec> classes;
    std::string compatibilityJson;
    bool onlyFirstFactory = false;
};
const Contents& contents();

Spec unitsSpec();
Spec programsSpec();
std::vector<Spec> lateSpecs();

extern int liveObjects;
extern FUnknown* factoryContext;

FUID derivedId(const char* prefix, const std::string& vst2Id, std::string name);
std::string readAll(IBStream* stream);
tresult writeAll(IBStream* stream, const std::string& text);
Text16 wide(const std::string& utf8);

class Processor : public Component, public IAudioProcessor {
public:
    explicit Processor(const Spec& spec);
    ~Processor() override;

    tresult PLUGIN_API setIoMode(IoMode mode) override;
    tresult PLUGIN_API initialize(FUnknown* context) override;
    tresult PLUGIN_API terminate() override;
    tresult PLUGIN_API connect(IConnectionPoint* other) override;
    tresult PLUGIN_API disconnect(IConnectionPoint* other) override;
    tresult PLUGIN_API setActive(TBool state) override;
    tresult PLUGIN_API setState(IBStream* stream) override;
    tresult PLUGIN_API getState(IBStream* stream) override;
    tresult PLUGIN_API getRoutingInfo(RoutingInfo& in, RoutingInfo& out) override;

    tresult PLUGIN_API activateBus(MediaType, BusDirection, int32, TBool) override;
    tresult PLUGIN_API setBusArrangements(SpeakerArrangement*, int32, SpeakerArrangement*, int32) override;
    tresult PLUGIN_API getBusArrangement(BusDirection, int32 index, SpeakerArrangement&) override;
    tresult PLUGIN_API canProcessSampleSize(int32 size) override;
    tresult PLUGIN_API setupProcessing(ProcessSetup& wanted) override;
    tresult PLUGIN_API setProcessing(TBool state) override;
    tresult PLUGIN_API process(ProcessData& data) override;
    uint32 PLUGIN_API getLatencySamples() override { return 0; }
    uint32 PLUGIN_API getTailSamples() override { return kNoTail; }

    ALSO_IMPLEMENTS(IAudioProcessor, Component)

protected:
    virtual void addBuses();
    virtual void clearSound() {}
    virtual bool load(const std::string& state);
    virtual std::string save() { return model::encode(spec.name, values); }
    virtual void change(ParamID id, double value);
    virtual void play(const Event&) {}
    virtual double sound(int channel, double in, double side) { return model::shape(in, values); }

    static void addBus(BusList& list, const TChar* name, BusType type = kMain);
    void sendState(const std::string& state);

    const Spec& spec;
    std::vector<Bank> banks;
    Values values;
    ProcessSetup setup{};
    bool active = false;
};

class Controller : public EditControllerEx1 {
public:
    explicit Controller(const Spec& spec);
    ~Controller() override;

    tresult PLUGIN_API queryInterface(const TUID iid, void** object) override;
    tresult PLUGIN_API initialize(FUnknown* context) override;
    tresult PLUGIN_API terminate() override;
    tresult PLUGIN_API connect(IConnectionPoint* other) override;
    tresult PLUGIN_API disconnect(IConnectionPoint* other) override;
    tresult PLUGIN_API notify(IMessage* message) override;
    tresult PLUGIN_API setComponentHandler(IComponentHandler* handler) override;
    tresult PLUGIN_API setComponentState(IBStream* stream) override;
    tresult PLUGIN_API setParamNormalized(ParamID id, ParamValue value) override;

protected:
    virtual bool load(const std::string& state);
    Values current();
    void show(const Values& values);
    void announce();

    const Spec& spec;
    std::vector<Bank> banks;
};
