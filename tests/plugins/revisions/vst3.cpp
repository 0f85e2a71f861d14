// The VST3 editions of all the products, in one module.
#include "vst3/parts.h"

#include <pluginterfaces/vst/ivstmidicontrollers.h>

#include "edition.h"
#include "vst3/newer.h"

using namespace revisions;

namespace {

const revisions::Edition& editionOf(const Spec& spec) {
    const auto isNamed = [&](const auto& product) { return product.name == spec.name; };
    return std::find_if(products().begin(), products().end(), isNamed)->vst3;
}

constexpr ParamID firstProxy = 1000, proxiesPerChannel = 130;

// From a parameter's id to its index, and back.
size_t turned(const Edition& edition, size_t number) {
    return edition.habits & ownIdMap ? edition.settings.size() - 1 - number : number;
}

// The newest processor's, for the controllers that share their values with it.
Engine* live = nullptr;

class RevisedProcessor : public Processor {
public:
    explicit RevisedProcessor(const Spec& spec) : Processor(spec), engine(editionOf(spec)) { live = &engine; }
    ~RevisedProcessor() override { live = live == &engine ? nullptr : live; }

    tresult PLUGIN_API setActive(TBool state) override {
        if (state) engine.activate();
        return Processor::setActive(state);
    }

    tresult PLUGIN_API process(ProcessData& data) override { return engine.run(), Processor::process(data); }

private:
    void addBuses() override {
        Processor::addBuses();
        if (engine.has(hasSidechain)) addBus(audioInputs, STR16("Sidechain"), kAux);
        if (engine.has(hasProxies | cuedTrim))
            eventInputs.push_back(owned<Vst::Bus>(new EventBus(STR16("MIDI"), kMain, BusInfo::kDefaultActive, 16)));
    }

    bool load(const std::string& state) override { return engine.load(state); }
    std::string save() override { return engine.save(); }
    void change(ParamID id, double value) override { engine.set(id == firstProxy + 7 ? 0 : turned(engine.edition, id), value); }
    double sound(int channel, double in, double side) override { return engine.sound(channel, in, side); }

    Engine engine;
};

class RevisedController : public Controller, public IMidiMapping, public newer::IRemapParamID {
public:
    explicit RevisedController(const Spec& spec) : Controller(spec), engine(editionOf(spec)) {}

    int32 PLUGIN_API getParameterCount() override { return engine.has(grows) ? engine.count() : Controller::getParameterCount(); }

    ParamValue PLUGIN_API getParamNormalized(ParamID id) override {
        return id >= firstProxy || (engine.has(hidesFirst) && !id) ? 0 : (engine.has(showsLive) && live ? *live : engine).values.at(index(id));
    }

    tresult PLUGIN_API setParamNormalized(ParamID id, ParamValue value) override {
        if (id >= firstProxy) return kResultOk;
        // What a parameter does to the others, or to the machine, is the processor's doing.
        if (engine.has(rollsDice | hasMacro | hasPreference)) engine.values.at(index(id)) = value;
        else engine.set(index(id), value);
        return recount(), kResultOk;
    }

    tresult PLUGIN_API getParamValueByString(ParamID, TChar*, ParamValue&) override { return kNotImplemented; }

    ParamValue PLUGIN_API normalizedParamToPlain(ParamID id, ParamValue value) override {
        return setting(id).choices.empty() ? setting(id).amount(value) : setting(id).step(value);
    }

    tresult PLUGIN_API getParamStringByValue(ParamID id, ParamValue value, String128 out) override {
        const Text16 text = wide(id >= firstProxy ? "" : engine.text(index(id), value));
        std::copy_n(text.c_str(), text.size() + 1, out);
        return kResultOk;
    }

    tresult PLUGIN_API getMidiControllerAssignment(int32, int16 channel, CtrlNumber number, ParamID& id) override {
        id = firstProxy + channel * proxiesPerChannel + number;
        return engine.has(hasProxies) ? kResultOk : kResultFalse;
    }

    tresult PLUGIN_API getCompatibleParamID(const TUID, ParamID oldId, ParamID& newId) override {
        newId = oldId;
        return engine.has(ownIdMap) ? kResultOk : kResultFalse;
    }

    DEFINE_INTERFACES DEF_INTERFACE(IMidiMapping) DEF_INTERFACE(newer::IRemapParamID) END_DEFINE_INTERFACES(Controller)
    REFCOUNT_METHODS(Controller)

private:
    bool load(const std::string& state) override {
        if (engine.has(nextBlock) && live) engine.values = live->values;
        const bool isRead = engine.has(staleValues | nextBlock) || engine.read(state);
        return recount(), isRead;
    }

    void recount() {
        const size_t before = count;
        count = engine.count();
        if (count != before && componentHandler) componentHandler->restartComponent(kParamTitlesChanged);
    }

    size_t index(ParamID id) const { return turned(engine.edition, id); }
    const Setting& setting(ParamID id) const { return engine.edition.settings.at(id >= firstProxy ? 0 : index(id)); }

    Engine engine;
    size_t count = engine.count();
};

Contents allClasses() {
    Contents all;
    for (const auto& product : products()) {
        if (!product.hasVst3) continue;
        std::vector<model::Param> params;
        for (const auto& each : product.vst3.settings) {
            const double initial = each.low + each.initial * (each.high - each.low);
            const uint32_t id = turned(product.vst3, params.size());
            params.push_back({id, each.name, each.units, each.low, each.high, initial, each.choices, each.flags});
        }
        for (ParamID id = 0; product.vst3.habits & hasProxies && id < 16 * proxiesPerChannel; ++id)
            params.push_back({firstProxy + id, "MIDI CC " + std::to_string(id), "", 0, 1, 0});
        all.classes.push_back({product.name, make<RevisedProcessor>, make<RevisedController>, params, product.vst2Id});
    }
    return all;
}

} // namespace

const Contents& contents() {
    static const Contents all = allClasses();
    return all;
}
