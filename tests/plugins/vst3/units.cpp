// The classes with IUnitInfo.
#include <pluginterfaces/vst/ivstunits.h>

#include "parts.h"

namespace {

enum : UnitID { layerA = 1, layerB, filter };
enum : ParamID { levelA = 10, driveA, levelB = 20, cutoff = 30, tones = 100, kits = 200 };

// Program and unit data are state text, under these headings.
const std::string programHeading = "Program", unitHeading = "Unit";

Bank* findBank(std::vector<Bank>& banks, int32 id, int32 index) {
    for (auto& bank : banks)
        if (int32(bank.id) == id && index >= 0 && index < int32(bank.programs.size())) return &bank;
    return nullptr;
}

Values ofUnit(const Spec& spec, const Values& values, UnitID unit) {
    Values own;
    for (const auto& param : spec.params)
        if (param.unit == unit && unit != kRootUnitId) own[param.id] = values.at(param.id);
    return own;
}

// A program written to the selected slot is heard at once.
tresult storeProgram(std::vector<Bank>& banks, Values& values, int32 list, int32 index, IBStream* data) {
    Bank* bank = findBank(banks, list, index);
    if (!bank || !model::decode(readAll(data), programHeading, bank->programs[index].values)) return kResultFalse;
    if (model::step(values[bank->id], bank->programs.size()) == index)
        for (const auto& [id, value] : bank->programs[index].values) values[id] = value;
    return kResultOk;
}

tresult storeUnit(const Spec& spec, Values& values, UnitID unit, IBStream* data) {
    Values own = ofUnit(spec, values, unit);
    if (own.empty() || !model::decode(readAll(data), unitHeading, own)) return kResultFalse;
    for (const auto& [id, value] : own) values[id] = value;
    return kResultOk;
}

struct UnitsProcessor : Processor, IProgramListData, IUnitData {
    using Processor::Processor;

    void addBuses() override {
        Processor::addBuses();
        eventInputs.push_back(owned<Vst::Bus>(new EventBus(STR16("Notes"), kMain, BusInfo::kDefaultActive, 2)));
    }

    double sound(int, double in, double) override {
        return values[cutoff] * values[levelA] * std::tanh(in * (1 + 9 * values[driveA])) + values[levelB] * std::fabs(in);
    }

    tresult PLUGIN_API programDataSupported(ProgramListID list) override {
        return findBank(banks, list, 0) ? kResultTrue : kResultFalse;
    }

    tresult PLUGIN_API getProgramData(ProgramListID list, int32 index, IBStream* data) override {
        const Bank* bank = findBank(banks, list, index);
        return bank ? writeAll(data, model::encode(programHeading, bank->programs[index].values)) : kResultFalse;
    }

    tresult PLUGIN_API setProgramData(ProgramListID list, int32 index, IBStream* data) override {
        faults::called("processor", "setProgramData", std::to_string(list) + " " + std::to_string(index));
        return storeProgram(banks, values, list, index, data);
    }

    tresult PLUGIN_API unitDataSupported(UnitID unit) override {
        return ofUnit(spec, values, unit).empty() ? kResultFalse : kResultTrue;
    }

    tresult PLUGIN_API getUnitData(UnitID unit, IBStream* data) override {
        const Values own = ofUnit(spec, values, unit);
        return own.empty() ? kResultFalse : writeAll(data, model::encode(unitHeading, own));
    }

    tresult PLUGIN_API setUnitData(UnitID unit, IBStream* data) override {
        faults::called("processor", "setUnitData", std::to_string(unit));
        return storeUnit(spec, values, unit, data);
    }

    DEFINE_INTERFACES
    DEF_INTERFACE(IProgramListData)
    DEF_INTERFACE(IUnitData)
    END_DEFINE_INTERFACES(Processor)
    REFCOUNT_METHODS(Processor)
};

struct ListingController : Controller {
    explicit ListingController(const Spec& spec) : Controller(spec) {
        for (const auto& bank : banks) {
            auto* list = new ProgramListWithPitchNames(wide(bank.name).c_str(), bank.id, bank.unit);
            for (const auto& program : bank.programs) list->addProgram(wide(program.name).c_str());
            addProgramList(list);
        }
        const ProgramListID rootList = banks[0].unit == kRootUnitId ? banks[0].id : kNoProgramListId;
        addUnit(new Unit(STR16("Root"), kRootUnitId, kNoParentUnitId, rootList));
    }
};

struct UnitsController : ListingController {
    explicit UnitsController(const Spec& spec) : ListingController(spec) {
        addUnit(new Unit(STR16("Layer A"), layerA, kRootUnitId, tones));
        addUnit(new Unit(STR16("Layer B"), layerB, kRootUnitId, kits));
        addUnit(new Unit(STR16("Filter"), filter, layerA));
        getProgramList(tones)->setProgramInfo(0, "MusicalInstrument", STR16("Piano|E. Piano"));
        getProgramList(tones)->setProgramInfo(0, "MusicalStyle", STR16("Jazz"));
        getProgramList(tones)->setProgramInfo(1, "MusicalInstrument", STR16("Bass|Synth Bass"));
        getProgramList(tones)->setProgramInfo(1, "MusicalCharacter", STR16("Dark|Analog"));
        auto* drums = static_cast<ProgramListWithPitchNames*>(getProgramList(kits));
        drums->setPitchName(0, 36, STR16("Kick"));
        drums->setPitchName(0, 38, STR16("Snare"));
    }

    tresult PLUGIN_API getUnitByBus(MediaType type, BusDirection direction, int32 bus, int32 channel, UnitID& unit) override {
        if (type != kEvent || direction != kInput || bus != 0 || channel < 0 || channel > 1) return kResultFalse;
        unit = channel ? layerB : layerA;
        return kResultOk;
    }

    tresult PLUGIN_API setUnitProgramData(int32 id, int32 index, IBStream* data) override {
        faults::called("controller", "setUnitProgramData", std::to_string(id) + " " + std::to_string(index));
        Values values = current();
        const tresult result = index < 0 ? storeUnit(spec, values, id, data) : storeProgram(banks, values, id, index, data);
        show(values);
        return result;
    }
};

} // namespace

Spec programsSpec() {
    return {"Programs", make<Processor>, make<ListingController>, model::standardParams(), "",
            {{100, "Factory", kRootUnitId, model::standardPrograms()}}};
}

Spec unitsSpec() {
    const auto param = [](ParamID id, const char* title, double initial, UnitID unit) {
        return model::Param{id, title, "", 0, 1, initial, {}, ParameterInfo::kCanAutomate, unit};
    };
    return {"Units", make<UnitsProcessor>, make<UnitsController>,
            {param(levelA, "Level A", 0.5, layerA), param(driveA, "Drive A", 0, layerA),
             param(levelB, "Level B", 0.25, layerB), param(cutoff, "Cutoff", 1, filter)},
            "",
            {{tones, "Tones", layerA,
              {{"Keys", {{levelA, 0.5}, {driveA, 0}}},
               {"Bass", {{levelA, 0.75}, {driveA, 0.5}}},
               {"Pad", {{levelA, 0.25}, {driveA, 1}}}}},
             {kits, "Kits", layerB, {{"Rock", {{levelB, 0.25}}}, {"Jazz", {{levelB, 0.75}}}}}}};
}
