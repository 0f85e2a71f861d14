// Habits of real plugins, one to a class. Built on the SDK's base classes alone.
#include <base/source/fstreamer.h>
#include <pluginterfaces/base/ibstream.h>
#include <pluginterfaces/vst/ivstaudioprocessor.h>
#include <pluginterfaces/vst/ivstparameterchanges.h>
#include <public.sdk/source/vst/vstcomponent.h>
#include <public.sdk/source/vst/vsteditcontroller.h>

#include <array>
#include <chrono>
#include <cstring>
#include <utility>

using namespace Steinberg;
using namespace Steinberg::Vst;

namespace {

enum Quirk { Shared, Linked, Morphing, Seeker, Bare, Wide, Patchy, Lazy, Vain, Forgetful, Stateless, Remote, quirkCount };
const char* const names[] = {"Shared", "Linked", "Morphing", "Seeker",    "Bare",      "Wide",
                             "Patchy", "Lazy",   "Vain",     "Forgetful", "Stateless", "Remote"};

using Clock = std::chrono::steady_clock;
using Values = std::array<double, 4>; // Level, Tone, Width, and the program
constexpr Values initial = {0.5, 0.5, 0.5, 0};
constexpr std::chrono::milliseconds delay(40);
constexpr ParamID selector = 3, secondSelector = 4, zoom = 5;
constexpr int32 sharedId = 1, version = 1, programCount = 5;
const char16* const programNames[] = {STR16("CON"), STR16("../up"), STR16("Pad"), STR16("pad."), STR16("")};

int32 slotOf(double value) { return std::min(programCount - 1, int32(value * programCount)); }
bool hasPrograms(Quirk quirk) { return quirk == Shared || quirk == Linked || quirk == Patchy || quirk == Lazy; }

bool load(IBStream* stream, Values& values, int32* foundVersion = nullptr) {
    IBStreamer in(stream, kLittleEndian);
    int32 found = 0;
    Values read;
    if (!in.readInt32(found) || !in.readDoubleArray(read.data(), read.size())) return false;
    if (foundVersion) *foundVersion = found;
    values = read;
    return true;
}

tresult save(IBStream* stream, const Values& values) {
    IBStreamer out(stream, kLittleEndian);
    return out.writeInt32(version) && out.writeDoubleArray(values.data(), values.size()) ? kResultOk : kResultFalse;
}

tresult readOne(IBStream* stream, double& value) { return IBStreamer(stream, kLittleEndian).readDouble(value) ? kResultOk : kResultFalse; }
tresult writeOne(IBStream* stream, double value) { return IBStreamer(stream, kLittleEndian).writeDouble(value) ? kResultOk : kResultFalse; }
FUID idOf(Quirk quirk, bool controller) { return FUID(0x51756972, 0x6B730000, quirk, controller); }

class Processor : public Component, public IAudioProcessor, public IProgramListData, public IUnitData {
public:
    explicit Processor(Quirk quirk) : quirk(quirk) {
        if (quirk == Bare) return;
        setControllerClass(idOf(quirk, true));
        for (BusList* buses : {&audioInputs, &audioOutputs})
            buses->push_back(owned<Bus>(new AudioBus(STR16("Main"), kMain, BusInfo::kDefaultActive, SpeakerArr::kMono)));
    }

    tresult PLUGIN_API setState(IBStream* stream) override {
        if (quirk == Stateless) return kNotImplemented;
        if (quirk == Seeker && !skipHeader(stream)) return kResultFalse;
        Values read;
        int32 found = 0;
        if (!load(stream, read, &found)) return kResultFalse;
        if (found != version) return quirk == Vain ? kResultOk : kResultFalse;
        if (quirk == Forgetful) read[2] = values[2];
        values = read;
        pending = -1;
        return kResultOk;
    }

    tresult PLUGIN_API getState(IBStream* stream) override {
        if (quirk == Stateless) return kNotImplemented;
        Values saved = values;
        if (quirk == Forgetful) saved[2] = initial[2];
        if (quirk != Seeker) return save(stream, saved);
        IBStreamer out(stream, kLittleEndian);
        out.seek(8, kSeekCurrent);
        save(stream, saved);
        const int64 size = out.tell();
        out.seek(0, kSeekSet);
        return out.writeInt64(size) ? kResultOk : kResultFalse;
    }

    tresult PLUGIN_API notify(IMessage* message) override { return message->getAttributes()->getFloat("trim", trim); }

    tresult PLUGIN_API setBusArrangements(SpeakerArrangement*, int32, SpeakerArrangement*, int32) override { return kResultFalse; }
    tresult PLUGIN_API getBusArrangement(BusDirection, int32, SpeakerArrangement& found) override { return found = SpeakerArr::kMono, kResultOk; }
    tresult PLUGIN_API canProcessSampleSize(int32 size) override { return (size == kSample64) == (quirk == Wide) ? kResultTrue : kResultFalse; }
    tresult PLUGIN_API setupProcessing(ProcessSetup& setup) override { return canProcessSampleSize(setup.symbolicSampleSize); }
    tresult PLUGIN_API setProcessing(TBool) override { return kNotImplemented; }
    uint32 PLUGIN_API getLatencySamples() override { return 0; }
    uint32 PLUGIN_API getTailSamples() override { return 0; }

    tresult PLUGIN_API process(ProcessData& data) override {
        for (int32 index = 0; index < data.inputParameterChanges->getParameterCount(); ++index) {
            IParamValueQueue* queue = data.inputParameterChanges->getParameterData(index);
            int32 offset;
            double value;
            if (queue->getPoint(queue->getPointCount() - 1, offset, value) == kResultOk) change(queue->getParameterId(), value);
        }
        if (pending >= 0 && Clock::now() >= due) values[0] = levels[std::exchange(pending, -1)];
        if (pendingWidth >= 0 && Clock::now() >= due) values[2] = std::exchange(pendingWidth, -1);
        if (canProcessSampleSize(data.symbolicSampleSize) != kResultTrue) return kInvalidArgument;
        for (int32 frame = 0; data.numOutputs && frame < data.numSamples; ++frame) {
            if (quirk == Wide) data.outputs[0].channelBuffers64[0][frame] = values[0] * data.inputs[0].channelBuffers64[0][frame];
            else data.outputs[0].channelBuffers32[0][frame] = trim * values[0] * data.inputs[0].channelBuffers32[0][frame];
        }
        return kResultOk;
    }

    tresult PLUGIN_API programDataSupported(ProgramListID id) override { return quirk == Shared && id == sharedId ? kResultTrue : kResultFalse; }
    tresult PLUGIN_API getProgramData(ProgramListID, int32 slot, IBStream* data) override { return writeOne(data, levels.at(slot)); }
    tresult PLUGIN_API setProgramData(ProgramListID, int32 slot, IBStream* data) override {
        const tresult result = readOne(data, levels.at(slot));
        if (slot == slotOf(values[selector])) values[0] = levels[slot];
        if (slot == secondSlot) values[1] = levels[slot];
        return result;
    }

    tresult PLUGIN_API unitDataSupported(UnitID id) override { return quirk == Lazy ? kResultTrue : programDataSupported(id); }
    tresult PLUGIN_API getUnitData(UnitID, IBStream* data) override { return writeOne(data, values[2]); }
    tresult PLUGIN_API setUnitData(UnitID, IBStream* data) override {
        due = Clock::now() + delay;
        return readOne(data, quirk == Lazy ? pendingWidth : values[2]);
    }

    DEFINE_INTERFACES
        DEF_INTERFACE(IAudioProcessor)
        DEF_INTERFACE(IProgramListData)
        DEF_INTERFACE(IUnitData)
    END_DEFINE_INTERFACES(Component)
    REFCOUNT_METHODS(Component)

private:
    // Measures the stream, reads far past its end, and steps back.
    static bool skipHeader(IBStream* stream) {
        IBStreamer in(stream, kLittleEndian);
        char all[4096];
        int64 declared = 0;
        const int64 size = in.seek(0, kSeekEnd);
        in.seek(0, kSeekSet);
        if (in.readRaw(all, sizeof all) != size || in.readRaw(all, sizeof all) != 0) return false;
        return in.seek(-size, kSeekCurrent) == 0 && in.readInt64(declared) && declared == size;
    }

    void change(ParamID id, double value) {
        const int32 slot = slotOf(value);
        if (id == secondSelector) values[1] = levels[secondSlot = slot];
        if (id >= values.size() || (id == selector && quirk == Patchy && slot == slotOf(values[id]))) return;
        values[id] = value;
        if (id != selector) return;
        if (quirk == Lazy) pending = slot, due = Clock::now() + delay;
        else values[0] = levels[slot];
        if (quirk == Patchy && slot == 1) values[1] = 1;
    }

    const Quirk quirk;
    Values values = initial;
    std::array<double, programCount> levels = {0.5, 0.125, 0.25, 0.75, 1};
    int32 secondSlot = 1, pending = -1;
    Clock::time_point due;
    double trim = 1, pendingWidth = -1;
};

class Controller : public EditControllerEx1 {
public:
    explicit Controller(Quirk quirk) : quirk(quirk) { declare(false); }

    tresult PLUGIN_API setComponentState(IBStream* stream) override {
        if (quirk == Shared) return kNotImplemented;
        if (quirk == Seeker) stream->seek(8, IBStream::kIBSeekSet, nullptr);
        Values values;
        if (!load(stream, values)) return kResultFalse;
        if (quirk == Morphing) declare(values[0] > 0.5);
        if (quirk == Forgetful) values[2] = getParamNormalized(2);
        for (ParamID id = 0; id < values.size(); ++id) {
            EditControllerEx1::setParamNormalized(id, values[id]);
            if (quirk == Linked) announce(id);
        }
        if (componentHandler) componentHandler->restartComponent(kParamValuesChanged | (quirk == Linked ? kLatencyChanged : 0));
        return kResultOk;
    }

    tresult PLUGIN_API setState(IBStream* stream) override {
        if (Values values; quirk == Vain && load(stream, values)) {
            for (ParamID id = 0; id < values.size(); ++id) setParamNormalized(id == selector ? zoom : id, values[id]);
            return kResultOk;
        }
        if (quirk != Remote || readOne(stream, trim) != kResultOk) return kResultFalse;
        const auto message = owned(allocateMessage());
        message->getAttributes()->setFloat("trim", trim);
        return sendMessage(message);
    }

    tresult PLUGIN_API getState(IBStream* stream) override {
        if (quirk == Vain) return save(stream, {getParamNormalized(0), getParamNormalized(1), getParamNormalized(2), getParamNormalized(zoom)});
        return quirk == Remote ? writeOne(stream, trim) : kNotImplemented;
    }

    tresult PLUGIN_API setParamNormalized(ParamID id, ParamValue value) override {
        if (quirk == Morphing && id == 0) declare(value > 0.5);
        if (quirk == Linked && id == 1) EditControllerEx1::setParamNormalized(2, 1 - value), announce(2);
        return EditControllerEx1::setParamNormalized(id, value);
    }

    tresult PLUGIN_API setUnitProgramData(int32, int32 slot, IBStream* data) override {
        double value = 0;
        const tresult result = readOne(data, value);
        if (slot < 0) setParamNormalized(2, value);
        if (slot == slotOf(getParamNormalized(selector))) setParamNormalized(0, value);
        if (slot == slotOf(getParamNormalized(secondSelector))) setParamNormalized(1, value);
        return result;
    }

private:
    void announce(ParamID id) {
        beginEdit(id);
        performEdit(id, getParamNormalized(id));
        endEdit(id);
    }

    void declare(bool other) {
        const bool first = !parameters.getParameterCount();
        if (!first && other == morphed) return;
        const double tone = first ? initial[1] : getParamNormalized(1);
        morphed = other;
        parameters.removeAll();
        const auto add = [&](const char16* name, ParamID id, double value) {
            parameters.addParameter(name, nullptr, 0, value, ParameterInfo::kCanAutomate, id);
        };
        add(STR16("Level"), 0, initial[0]);
        add(other ? STR16("Rate") : STR16("Tone"), 1, tone);
        if (quirk != Morphing || other) add(other ? STR16("Tone") : STR16("Width"), 2, initial[2]);
        if (quirk == Vain) add(STR16("Zoom"), zoom, 0);
        if (componentHandler) componentHandler->restartComponent(kParamTitlesChanged);
        if (hasPrograms(quirk)) declarePrograms();
    }

    void declarePrograms() {
        auto* list = new ProgramList(STR16("Sounds"), sharedId, 1);
        for (const char16* name : programNames) list->addProgram(name);
        addProgramList(list);
        addUnit(new Unit(STR16("First"), 1, kRootUnitId, sharedId));
        // Patchy leaves the number of steps to its list.
        const int32 flags = ParameterInfo::kIsProgramChange, steps = quirk == Patchy ? 0 : programCount - 1;
        parameters.addParameter(STR16("Program"), nullptr, steps, 0, flags, selector, 1);
        if (quirk != Shared) return;
        addUnit(new Unit(STR16("Second"), 2, kRootUnitId, sharedId));
        parameters.addParameter(STR16("Second program"), nullptr, steps, 0.25, flags, secondSelector, 2);
    }

    const Quirk quirk;
    bool morphed = false;
    double trim = 1;
};

struct Factory : FObject, IPluginFactory {
    tresult PLUGIN_API getFactoryInfo(PFactoryInfo* info) override { return *info = PFactoryInfo("vstpreset tests", "", "", 0), kResultOk; }
    int32 PLUGIN_API countClasses() override { return quirkCount; }

    tresult PLUGIN_API getClassInfo(int32 index, PClassInfo* info) override {
        *info = PClassInfo(idOf(Quirk(index), false).toTUID(), PClassInfo::kManyInstances, kVstAudioEffectClass, names[index]);
        return kResultOk;
    }

    tresult PLUGIN_API createInstance(FIDString cid, FIDString iid, void** object) override {
        for (int32 index = 0; index < quirkCount; ++index) {
            const auto is = [&](bool controller) { return !std::memcmp(cid, idOf(Quirk(index), controller).toTUID(), sizeof(TUID)); };
            if (is(false)) return owned(new Processor(Quirk(index)))->queryInterface(iid, object);
            if (is(true)) return owned(new Controller(Quirk(index)))->queryInterface(iid, object);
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
