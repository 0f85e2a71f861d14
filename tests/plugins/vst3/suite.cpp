// The classes of Suite.vst3, each showing one way that plugins behave.
#include <pluginterfaces/vst/ivstmidicontrollers.h>

#include <cstring>

#include "newer.h"
#include "parts.h"

namespace {

enum : ParamID { bypass = 4, meter, zoom, linked = 4, amount = 4 };

struct GainProcessor : Processor {
    using Processor::Processor;

    double sound(int, double in, double) override {
        const double out = values[bypass] >= 0.5 ? in : model::shape(in, values);
        peak = std::max(peak, std::fabs(out));
        return out;
    }

    tresult PLUGIN_API process(ProcessData& data) override {
        peak = 0;
        const tresult result = Processor::process(data);
        int32 index;
        if (auto* queue = data.outputParameterChanges ? data.outputParameterChanges->addParameterData(meter, index) : nullptr)
            queue->addPoint(0, std::min(peak, 1.0), index);
        return result;
    }

    double peak = 0;
};

struct GainController : Controller {
    using Controller::Controller;

    tresult PLUGIN_API getState(IBStream* stream) override {
        faults::called("controller", "getState");
        return writeAll(stream, model::encode("View", {{zoom, getParamNormalized(zoom)}}));
    }

    tresult PLUGIN_API setState(IBStream* stream) override {
        faults::called("controller", "setState");
        Values view{{zoom, 0}};
        if (!model::decode(readAll(stream), "View", view)) return kResultFalse;
        show(view);
        return kResultOk;
    }
};

// One object with one identity and one reference count. The controller is a member only because
// C++ cannot override the two interfaces' setState separately.
struct Single : Processor {
    struct Inner : Controller {
        Inner(const Spec& spec, Single& outer) : Controller(spec), outer(outer) {}
        uint32 PLUGIN_API addRef() override { return outer.addRef(); }
        uint32 PLUGIN_API release() override { return outer.release(); }
        tresult PLUGIN_API queryInterface(const TUID iid, void** object) override { return outer.queryInterface(iid, object); }
        tresult PLUGIN_API initialize(FUnknown* context) override { return outer.initialize(context); }
        tresult PLUGIN_API terminate() override { return outer.terminate(); }
        using Controller::show;
        Single& outer;
    } inner;

    explicit Single(const Spec& spec) : Processor(spec), inner(spec, *this) {}

    tresult PLUGIN_API queryInterface(const TUID iid, void** object) override {
        if (!FUnknownPrivate::iidEqual(iid, IEditController::iid)) return Processor::queryInterface(iid, object);
        addRef();
        *object = static_cast<IEditController*>(&inner);
        return kResultOk;
    }

    tresult PLUGIN_API initialize(FUnknown* context) override {
        const tresult result = Processor::initialize(context);
        return result == kResultOk ? inner.Controller::initialize(context) : result;
    }

    tresult PLUGIN_API terminate() override { return inner.Controller::terminate(), Processor::terminate(); }
    bool load(const std::string& state) override { return Processor::load(state) && (inner.show(values), true); }
};

struct MessagesProcessor : Processor {
    using Processor::Processor;

    tresult PLUGIN_API connect(IConnectionPoint* other) override {
        const tresult result = Processor::connect(other);
        sendMessageID("hello");
        return result;
    }

    tresult PLUGIN_API notify(IMessage* message) override {
        IAttributeList* list = message->getAttributes();
        int64 whole = 0;
        double real = 0;
        TChar text[16] = {};
        const void* data = nullptr;
        uint32 size = 0;
        list->getInt("whole", whole), list->getFloat("real", real);
        list->getString("text", text, sizeof text), list->getBinary("data", data, size);
        const bool intact = whole == -(int64(1) << 40) && real == 0.1 && Text16(text) == STR16("Größe 音") &&
                            size == 3 && !std::memcmp(data, "a\0b", 3) && list->getInt("absent", whole) != kResultOk;
        return intact ? sendMessageID("pong") : kResultFalse;
    }

    bool load(const std::string& state) override { return Processor::load(state) && (sendState(state), true); }
};

struct MessagesController : Controller {
    using Controller::Controller;
    tresult PLUGIN_API setComponentState(IBStream*) override { return kNotImplemented; }

    tresult PLUGIN_API connect(IConnectionPoint* other) override {
        const tresult result = Controller::connect(other);
        ping();
        return result;
    }

    tresult PLUGIN_API notify(IMessage* message) override {
        const std::string id = message->getMessageID();
        if (id == "hello") ping();
        if (id == "pong") show({{linked, 1}});
        return id == "state" ? Controller::notify(message) : kResultOk;
    }

    void ping() {
        const auto message = owned(allocateMessage());
        if (!message) return;
        message->setMessageID("ping");
        IAttributeList* list = message->getAttributes();
        list->setInt("whole", -(int64(1) << 40)), list->setFloat("real", 0.1);
        list->setString("text", STR16("Größe 音")), list->setBinary("data", "a\0b", 3);
        sendMessage(message);
    }
};

struct Synth : Processor {
    using Processor::Processor;
    void clearSound() override { voices.held.clear(); }

    void addBuses() override {
        addBus(audioOutputs, STR16("Out"));
        eventInputs.push_back(owned<Vst::Bus>(new EventBus(STR16("Notes"), kMain, BusInfo::kDefaultActive, 16)));
    }

    void play(const Event& event) override {
        if (event.type == Event::kNoteOnEvent) voices.held[event.noteOn.pitch] = {event.noteOn.velocity, 0};
        if (event.type == Event::kNoteOffEvent) voices.held.erase(event.noteOff.pitch);
    }

    double sound(int channel, double, double) override {
        if (channel == 0) sample = voices.next(setup.sampleRate, values[model::bend]);
        return model::shape(sample, values);
    }

    model::Voices voices;
    double sample = 0;
};

struct SynthController : Controller, IMidiMapping {
    using Controller::Controller;

    tresult PLUGIN_API getMidiControllerAssignment(int32 bus, int16, CtrlNumber number, ParamID& id) override {
        if (bus != 0 || (number != kCtrlVolume && number != kPitchBend)) return kResultFalse;
        id = number == kCtrlVolume ? model::gain : model::bend;
        return kResultOk;
    }
    ALSO_IMPLEMENTS(IMidiMapping, Controller)
};

struct Latency : Processor {
    using Processor::Processor;
    static constexpr int latency = 64;
    uint32 PLUGIN_API getLatencySamples() override { return latency; }
    uint32 PLUGIN_API getTailSamples() override { return model::LateEcho::tail; }
    void clearSound() override { echoes[0].clear(), echoes[1].clear(); }
    double sound(int channel, double in, double) override { return echoes[channel].next(model::shape(in, values)); }
    model::LateEcho echoes[2] = {model::LateEcho(latency), model::LateEcho(latency)};
};

struct Sidechain : Processor {
    using Processor::Processor;
    void addBuses() override { Processor::addBuses(), addBus(audioInputs, STR16("Side"), kAux); }
    double sound(int, double in, double side) override { return model::shape(in, values) + values[amount] * side; }
};

struct Noisy : Processor {
    using Processor::Processor;
    double sound(int, double in, double) override { return model::shape(in + noise.next(), values); }
    model::Noise noise;
};

struct Faulty : Processor {
    using Processor::Processor;
    bool load(const std::string& state) override { return Processor::load(state) && (faults::inValue(values[model::trigger]), true); }

    void change(ParamID id, double value) override {
        if (id == model::trigger) faults::inValue(value);
        Processor::change(id, value);
    }
};

template <class Part> struct Deaf : Part {
    using Part::Part;
    bool load(const std::string&) override { return true; }
};

struct Partial : Processor {
    using Processor::Processor;
    bool load(const std::string& state) override { return model::decode(state, spec.name, values); }
};

struct Sparse : Partial {
    using Partial::Partial;

    std::string save() override {
        Values changed = values;
        for (const auto& [id, initial] : spec.savedDefaults())
            if (changed[id] == initial) changed.erase(id);
        return model::encode(spec.name, changed);
    }
};

struct PartialController : Controller {
    using Controller::Controller;

    bool load(const std::string& state) override {
        Values values = current();
        return model::decode(state, spec.name, values) && (show(values), true);
    }
};

template <class Part> struct Heir : Part {
    using Part::Part;

    bool load(const std::string& state) override {
        const std::string old = "Ancestor";
        return Part::load(state.rfind(old, 0) == 0 ? this->spec.name + state.substr(old.size()) : state);
    }
};

// Successor's ids for gain, mode, mix and invert. Pairing by id, name or order gets them wrong.
constexpr ParamID renumbered[] = {2, 1001, 0, 1003};
const FUID legacyId = Spec{"Legacy"}.classId(), valuesId = derivedId("VST", "TVal", "Values");

struct Successor : Processor {
    using Processor::Processor;

    double sound(int, double in, double) override {
        const auto old = [this](ParamID id) { return values[renumbered[id]]; };
        return model::shape(in, old(model::gain), old(model::mode), old(model::mix), old(model::invert));
    }
};

struct SuccessorController : Controller, newer::IRemapParamID {
    using Controller::Controller;

    tresult PLUGIN_API getCompatibleParamID(const TUID oldClass, ParamID oldId, ParamID& newId) override {
        const FUID old = FUID::fromTUID(oldClass);
        if ((old != legacyId && old != valuesId) || oldId >= std::size(renumbered)) return kResultFalse;
        newId = renumbered[oldId];
        return kResultTrue;
    }
    ALSO_IMPLEMENTS(newer::IRemapParamID, Controller)
};

std::string quoted(const FUID& id) {
    char text[33];
    id.toString(text);
    return '"' + std::string(text) + '"';
}

Contents describe() {
    using model::choice;
    using model::standardParams;
    const auto flagged = [](model::Param param, int32 flags) { return param.flags = flags, param; };
    Contents all;
    all.classes = {
        {"Gain", make<GainProcessor>, make<GainController>,
         standardParams({flagged(choice(bypass, "Bypass", {"Off", "On"}), ParameterInfo::kCanAutomate | ParameterInfo::kIsBypass),
                         flagged({meter, "Meter", "", 0, 1, 0}, ParameterInfo::kIsReadOnly),
                         flagged({zoom, "Zoom", "x", 1, 4, 1}, ParameterInfo::kIsHidden)})},
        {"Single", make<Single>, nullptr},
        {"Messages", make<MessagesProcessor>, make<MessagesController>,
         standardParams({flagged(choice(linked, "Linked", {"No", "Yes"}), ParameterInfo::kIsReadOnly)})},
        unitsSpec(),
        programsSpec(),
        {"PlainPrograms", make<Processor>, make<Controller>, standardParams(), "", programsSpec().banks},
        {"Synth", make<Synth>, make<SynthController>, standardParams({model::bendParam()}), "TSyn", {}, "Instrument|Synth"},
        {"Latency", make<Latency>, make<Controller>, standardParams(), "TLat"},
        {"Sidechain", make<Sidechain>, make<Controller>, standardParams({{amount, "Amount", "", 0, 1, 0.5}})},
        {"Noisy", make<Noisy>, make<Controller>, standardParams(), "TNoi"},
        {"Faulty", make<Faulty>, make<Controller>, standardParams({model::triggerParam()}), "TFlt"},
        {"Deaf", make<Deaf<Processor>>, make<Deaf<Controller>>, standardParams(), "TDea"},
        {"Partial", make<Partial>, make<PartialController>},
        {"Sparse", make<Sparse>, make<PartialController>},
        {"Heir", make<Heir<Processor>>, make<Heir<Controller>>},
        {"Successor", make<Successor>, make<SuccessorController>,
         {{renumbered[model::mix], "Blend", "%", 0, 100, 100},
          choice(renumbered[model::invert], "Polarity", {"Normal", "Flipped"}),
          {1, "Added", "", 0, 1, 0.5},
          {renumbered[model::gain], "Level", "dB", -48, 12, 0},
          choice(renumbered[model::mode], "Character", {"Clean", "Clip", "Fold"})}},
    };
    for (const Spec& spec : lateSpecs()) all.classes.push_back(spec);
    const auto replaces = [](const char* name, const std::string& old) {
        return "{\"New\": " + quoted(Spec{name}.classId()) + ", \"Old\": [" + old + "]},\n";
    };
    // JSON5, with a comment and a trailing comma.
    all.compatibilityJson = "[ // replacements\n" + replaces("Successor", quoted(legacyId) + ", " + quoted(valuesId)) +
                            replaces("Heir", quoted(Spec{"Ancestor"}.classId())) + "]";
    return all;
}

} // namespace

const Contents& contents() {
    static const Contents all = describe();
    return all;
}
