#include <pluginterfaces/base/ibstream.h>
#include <pluginterfaces/vst/ivstaudioprocessor.h>
#include <pluginterfaces/vst/ivstevents.h>
#include <pluginterfaces/vst/ivstparameterchanges.h>
#include <pluginterfaces/vst/ivstphysicalui.h>
#include <public.sdk/source/vst/vstcomponent.h>
#include <public.sdk/source/vst/vsteditcontroller.h>

#include <cmath>
#include <utility>
#include <vector>

#include "core.h"

using namespace Steinberg;
using namespace Steinberg::Vst;
using namespace hosting;

namespace {

const std::vector<std::string> names = {
    "FirstStart", "FirstBlock", "EveryStart", "Global",  "Alone",   "SlowCab",       "LateStamp", "Picky",
    "Programs",   "Comma",      "Homely",     "Copycat", "Cached",  "SingleCopycat", "AuxOut",    "Proxies",
    "Tardy",      "Unnamed",    "Grumpy",     "Wrapped", "Demanding", "Expressive", "Unready", "EarlyCab",
    "Unprepared", "Threaded",   "Background", "NoEcho",  "Guarded", "Stuck",         "Blank",     "Colliding"};
constexpr ParamID selector = 2, firstProxy = 1000, channelStride = 200;
constexpr int32 controllerCount = 130;

// As frameworks do, the two parts reach each other behind the host's back.
Core* live = nullptr;
class Controller* liveController = nullptr;

FUID idOf(int32 index, bool controller) { return FUID(0x486F7374, 0x696E6700, index, controller); }

std::basic_string<TChar> wide(const std::string& text) { return {text.begin(), text.end()}; }

std::string readAll(IBStream* stream) {
    char text[256];
    int32 size = 0;
    stream->read(text, sizeof text, &size);
    return {text, size_t(size)};
}

class Controller : public EditControllerEx1, public IMidiMapping, public INoteExpressionController, public INoteExpressionPhysicalUIMapping {
public:
    explicit Controller(const std::string& name) : name(name) {
        liveController = this;
        if (name != "Tardy" && name != "Demanding") declare();
    }

    void declare() {
        if (parameters.getParameterCount()) return;
        for (ParamID id : {0, 1}) parameters.addParameter(id ? STR16("Tone") : STR16("Gain"), nullptr, 0, 0.5, ParameterInfo::kCanAutomate, id);
        if (live->programCount()) parameters.addParameter(STR16("Program"), nullptr, 3, 0, ParameterInfo::kIsProgramChange, selector);
        for (int32 channel = 0; channel < proxyChannels(); ++channel) declareChannel(channel);
    }

    tresult PLUGIN_API initialize(FUnknown* context) override {
        const tresult result = EditControllerEx1::initialize(context);
        return name == "Grumpy" ? kResultFalse : result;
    }

    tresult PLUGIN_API setComponentHandler(IComponentHandler* handler) override {
        const tresult result = EditControllerEx1::setComponentHandler(handler);
        if (name == "Demanding" && setDirty(true) == kResultOk && startGroupEdit() == kResultOk && finishGroupEdit() == kResultOk) declare();
        return result;
    }

    tresult PLUGIN_API setComponentState(IBStream* stream) override {
        if (name == "Cached") return kNotImplemented;
        Sound sound = live->sound;
        if (name != "Copycat" && name != "SingleCopycat" && name != "Background") sound.read(readAll(stream));
        show(sound);
        return kResultOk;
    }

    void show(const Sound& sound) {
        for (ParamID id : {0, 1}) EditControllerEx1::setParamNormalized(id, sound.values[id]);
        if (name != "Blank") setParamNormalized(selector, sound.program / 3);
        if (name == "Background" && componentHandler) componentHandler->restartComponent(kParamValuesChanged);
    }

    tresult PLUGIN_API setParamNormalized(ParamID id, ParamValue value) override {
        return name == "NoEcho" ? kResultOk : EditControllerEx1::setParamNormalized(id, value);
    }

    tresult PLUGIN_API getMidiControllerAssignment(int32, int16 channel, CtrlNumber number, ParamID& id) override {
        id = firstProxyOf(channel) + number;
        if (name == "Expressive" && channel == 0 && number == 129) return id = 0, kResultOk;
        return channel < proxyChannels() && number < controllerCount ? kResultOk : kResultFalse;
    }

    int32 PLUGIN_API getNoteExpressionCount(int32, int16 channel) override { return name == "Expressive" && channel == 0 ? 4 : 0; }

    tresult PLUGIN_API getNoteExpressionInfo(int32, int16, int32 index, NoteExpressionTypeInfo& info) override {
        const NoteExpressionTypeID ids[] = {kTuningTypeID, kCustomStart, kVolumeTypeID, kTextTypeID};
        const char* const titles[] = {"Pitch", "Growl", "Volume", "Lyric"};
        info = {};
        info.typeId = ids[index], info.unitId = -1, info.valueDesc = {0.5, 0, 1, 0};
        wide(titles[index]).copy(info.title, 127);
        if (index == 0) info.flags = NoteExpressionTypeInfo::kIsBipolar, info.valueDesc = {0.5, 0.3, 0.7, 0};
        if (index == 1) info.flags = NoteExpressionTypeInfo::kAssociatedParameterIDValid, info.associatedParameterId = 1;
        if (index == 2) info.valueDesc = {0.25, 0, 0.5, 0};
        return kResultOk;
    }

    tresult PLUGIN_API getNoteExpressionStringByValue(int32, int16, NoteExpressionTypeID id, NoteExpressionValue value, String128 text) override {
        if (id != kTuningTypeID) return kResultFalse;
        wide(std::to_string(std::lround(240 * (value - 0.5))) + " st" + '\0').copy(text, 128);
        return kResultOk;
    }

    tresult PLUGIN_API getNoteExpressionValueByString(int32, int16, NoteExpressionTypeID, const TChar*, NoteExpressionValue&) override { return kResultFalse; }

    tresult PLUGIN_API getPhysicalUIMapping(int32, int16 channel, PhysicalUIMapList& list) override {
        if (!getNoteExpressionCount(0, channel)) return kResultFalse;
        const NoteExpressionTypeID ids[] = {kTuningTypeID, kCustomStart, kVolumeTypeID};
        for (uint32 index = 0; index < list.count; ++index) list.map[index].noteExpressionTypeID = ids[list.map[index].physicalUITypeID];
        return kResultOk;
    }

    DEFINE_INTERFACES
        DEF_INTERFACE(IMidiMapping)
        DEF_INTERFACE(INoteExpressionController)
        DEF_INTERFACE(INoteExpressionPhysicalUIMapping)
    END_DEFINE_INTERFACES(EditControllerEx1)
    REFCOUNT_METHODS(EditControllerEx1)

private:
    int32 proxyChannels() const { return name == "Proxies" ? 16 : name == "Wrapped" || name == "Colliding" ? 2 : 0; }
    ParamID firstProxyOf(int32 channel) const { return (name == "Colliding" ? 1 : firstProxy) + channel * channelStride; }

    void declareChannel(int32 channel) {
        const bool wrapped = name == "Wrapped";
        const ParamID first = firstProxyOf(channel), list = first + controllerCount;
        const UnitID unit = wrapped ? channel + 1 : kRootUnitId;
        for (ParamID id = first; id < list; ++id) parameters.addParameter(STR16("CC"), nullptr, 0, 0, name == "Proxies" ? ParameterInfo::kCanAutomate : 0, id, unit);
        if (!wrapped) return;
        parameters.addParameter(STR16("CC"), nullptr, 127, 0, ParameterInfo::kIsProgramChange | ParameterInfo::kCanAutomate, list, unit);
        auto* programs = new ProgramList(STR16("Changes"), list, unit);
        for (int number = 1; number <= 128; ++number) programs->addProgram(wide("Program " + std::to_string(number)).c_str());
        addProgramList(programs);
        addUnit(new Unit(STR16("Channel"), unit, kRootUnitId, list));
    }

    const std::string name;
};

class Processor : public Component, public IAudioProcessor {
public:
    explicit Processor(int32 index) : core(names[index]) {
        live = &core;
        if (core.is("Cached") || core.is("SingleCopycat") || core.is("NoEcho") || core.is("Background")) own = owned(new Controller(core.name));
        else if (!core.is("Unnamed")) setControllerClass(idOf(index, true));
        for (BusList* buses : {&audioInputs, &audioOutputs})
            buses->push_back(owned<Bus>(new AudioBus(STR16("Main"), kMain, BusInfo::kDefaultActive, SpeakerArr::kStereo)));
        if (core.is("AuxOut")) audioOutputs.push_back(owned<Bus>(new AudioBus(STR16("Extra"), kAux, 0, SpeakerArr::kStereo)));
        eventInputs.push_back(owned<Bus>(new EventBus(STR16("Notes"), kMain, BusInfo::kDefaultActive, 16)));
    }

    tresult PLUGIN_API initialize(FUnknown* context) override { return core.canStart() ? Component::initialize(context) : kResultFalse; }
    tresult PLUGIN_API setState(IBStream* stream) override { return core.load(readAll(stream)) ? kResultOk : kResultFalse; }

    tresult PLUGIN_API getState(IBStream* stream) override {
        std::string state = core.save();
        return stream->write(state.data(), state.size());
    }

    tresult PLUGIN_API setActive(TBool active) override {
        if (active) core.activate();
        return answer();
    }

    tresult PLUGIN_API setupProcessing(ProcessSetup& setup) override {
        core.prepare(setup.sampleRate);
        if (core.is("Tardy")) liveController->declare();
        return answer();
    }

    tresult PLUGIN_API setBusArrangements(SpeakerArrangement*, int32, SpeakerArrangement*, int32) override { return kResultOk; }
    tresult PLUGIN_API getBusArrangement(BusDirection, int32, SpeakerArrangement& found) override { return found = SpeakerArr::kStereo, kResultOk; }
    tresult PLUGIN_API canProcessSampleSize(int32 size) override { return size == kSample32 ? kResultTrue : kResultFalse; }
    tresult PLUGIN_API setProcessing(TBool) override { return kResultOk; }
    uint32 PLUGIN_API getLatencySamples() override { return 0; }
    uint32 PLUGIN_API getTailSamples() override { return 0; }

    tresult PLUGIN_API process(ProcessData& data) override {
        for (int32 index = 0; index < data.inputParameterChanges->getParameterCount(); ++index) {
            IParamValueQueue* queue = data.inputParameterChanges->getParameterData(index);
            int32 offset;
            double value;
            queue->getPoint(queue->getPointCount() - 1, offset, value);
            if (queue->getParameterId() < selector) core.sound.values[queue->getParameterId()] = value;
            if (queue->getParameterId() == selector) core.select(std::lround(value * 3));
        }
        float** out = data.outputs[0].channelBuffers32;
        const auto before = core.sound.values;
        core.process(data.inputs[0].channelBuffers32, out, data.numSamples);
        if (core.is("Background") && before != core.sound.values) own->show(core.sound);
        if (core.is("AuxOut") && audioOutputs[1]->isActive())
            for (int32 frame = 0; frame < data.numSamples; ++frame) data.outputs[1].channelBuffers32[1][frame] = std::exchange(out[1][frame], 0);
        if (core.is("Expressive")) spell(*data.inputEvents, out[1], data.numSamples);
        return kResultOk;
    }

    tresult PLUGIN_API queryInterface(const TUID iid, void** object) override {
        QUERY_INTERFACE(iid, object, IAudioProcessor::iid, IAudioProcessor)
        if (own && FUnknownPrivate::iidEqual(iid, IEditController::iid)) return own->queryInterface(iid, object);
        return Component::queryInterface(iid, object);
    }
    REFCOUNT_METHODS(Component)

private:
    tresult answer() const { return core.is("Grumpy") ? kResultFalse : kResultOk; }

    // For each event: how many numbers follow, its type, its offset, and its fields.
    static void spell(IEventList& events, float* out, int32 frames) {
        std::vector<double> all;
        for (int32 index = 0; index < events.getEventCount(); ++index) {
            Event event;
            events.getEvent(index, event);
            std::vector<double> row = {double(event.type), double(event.sampleOffset)};
            const auto add = [&](auto... fields) { (row.push_back(fields), ...); };
            const auto& [value, text] = std::pair(event.noteExpressionValue, event.noteExpressionText);
            switch (event.type) {
            case Event::kNoteOnEvent: add(event.noteOn.noteId, event.noteOn.channel, event.noteOn.pitch); break;
            case Event::kNoteOffEvent: add(event.noteOff.noteId, event.noteOff.channel, event.noteOff.pitch); break;
            case Event::kPolyPressureEvent: add(event.polyPressure.noteId, event.polyPressure.pressure); break;
            case Event::kNoteExpressionValueEvent: add(value.noteId, value.typeId, value.value); break;
            case Event::kNoteExpressionTextEvent: add(text.noteId, text.typeId), row.insert(row.end(), text.text, text.text + text.textLen + 1); break;
            case Event::kDataEvent: add(event.data.type), row.insert(row.end(), event.data.bytes, event.data.bytes + event.data.size); break;
            }
            all.push_back(row.size());
            all.insert(all.end(), row.begin(), row.end());
        }
        all.resize(frames);
        std::copy(all.begin(), all.end(), out);
    }

    Core core;
    IPtr<Controller> own;
};

struct Factory : FObject, IPluginFactory {
    tresult PLUGIN_API getFactoryInfo(PFactoryInfo* info) override { return *info = PFactoryInfo("vstpreset tests", "", "", 0), kResultOk; }
    int32 PLUGIN_API countClasses() override { return 2 * names.size(); }

    tresult PLUGIN_API getClassInfo(int32 index, PClassInfo* info) override {
        const bool controller = index % 2;
        const std::string name = names[index / 2] + (controller ? " Controller" : "");
        *info = PClassInfo(idOf(index / 2, controller).toTUID(), PClassInfo::kManyInstances, controller ? kVstComponentControllerClass : kVstAudioEffectClass, name.c_str());
        return kResultOk;
    }

    tresult PLUGIN_API createInstance(FIDString cid, FIDString iid, void** object) override {
        for (size_t index = 0; index < names.size(); ++index) {
            const auto is = [&](bool controller) { return !std::memcmp(cid, idOf(index, controller).toTUID(), sizeof(TUID)); };
            if (is(false)) return owned(new Processor(index))->queryInterface(iid, object);
            if (is(true)) return owned(new Controller(names[index]))->queryInterface(iid, object);
        }
        return kNoInterface;
    }

    DEFINE_INTERFACES
        DEF_INTERFACE(IPluginFactory)
    END_DEFINE_INTERFACES(FObject)
    REFCOUNT_METHODS(FObject)
};

} // namespace

extern "C" SMTG_EXPORT_SYMBOL IPluginFactory* PLUGIN_API GetPluginFactory() { return new Factory; }
