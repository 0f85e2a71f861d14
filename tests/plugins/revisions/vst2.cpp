// The VST2 edition of the product that the binary is named after.
#include <fst.h>

#include "edition.h"

using namespace revisions;

namespace {

VstIntPtr reply(void* buffer, const std::string& text) {
    std::strcpy(static_cast<char*>(buffer), text.c_str());
    return 1;
}

class Effect {
public:
    explicit Effect(const Product& product) : product(product), engine(product.vst2) {
        const std::string& id = product.vst2Id;
        programs.assign(engine.has(hasBank) ? (engine.has(slowLoad) ? 64 : 4) : 1, Engine(product.vst2).save());
        effect.magic = kEffectMagic;
        effect.object = this;
        effect.uniqueID = CCONST(id[0], id[1], id[2], id[3]);
        effect.version = 1;
        effect.flags = effFlagsCanReplacing | (product.vst2.state == State::none ? 0 : effFlagsProgramChunks);
        effect.numPrograms = programs.size();
        effect.numParams = engine.count();
        effect.numInputs = engine.has(hasSidechain) ? 4 : 2;
        effect.numOutputs = engine.has(trimOutputs) ? 4 : 2;
        effect.dispatcher = [](AEffect* e, int opcode, int index, VstIntPtr value, void* data, float) {
            if (opcode == effClose) return delete &of(e), VstIntPtr(1);
            const VstIntPtr answer = of(e).dispatch(opcode, index, value, data);
            return e->numParams = of(e).engine.count(), answer;
        };
        effect.getParameter = [](AEffect* e, int index) { return float(of(e).engine.values.at(index)); };
        effect.setParameter = [](AEffect* e, int index, float value) {
            of(e).engine.set(index, value);
            e->numParams = of(e).engine.count();
        };
        effect.processReplacing = [](AEffect* e, float** in, float** out, int frames) {
            of(e).engine.run();
            for (int channel = 0; channel < e->numOutputs; ++channel)
                for (int frame = 0; frame < frames; ++frame) {
                    const float side = e->numInputs > 2 ? in[2 + channel % 2][frame] : 0;
                    out[channel][frame] = of(e).engine.sound(channel, in[channel % 2][frame], side);
                }
        };
    }

    AEffect effect{};

private:
    static Effect& of(AEffect* effect) { return *static_cast<Effect*>(effect->object); }

    VstIntPtr dispatch(int opcode, int index, VstIntPtr value, void* data) {
        const auto& settings = product.vst2.settings;
        const bool wholeBank = engine.has(hasBank) && index == 0;
        switch (opcode) {
        case effMainsChanged: return value ? engine.activate(), 0 : 0;
        case effCanDo: return engine.has(cuedTrim) && std::string(static_cast<char*>(data)).rfind("receiveVst", 0) == 0;
        case effProcessEvents: {
            const auto* events = static_cast<VstEvents*>(data);
            for (int number = 0; number < events->numEvents; ++number)
                engine.receive(reinterpret_cast<const char*>(reinterpret_cast<const VstMidiEvent*>(events->events[number])->midiData));
            return 1;
        }
        case effGetProgram: return current;
        case effSetProgram: return select(value), 0;
        case effGetProgramNameIndexed: return reply(data, "Program " + std::to_string(index + 1));
        case effGetParamName: return reply(data, settings.at(index).name);
        case effGetParamLabel: return reply(data, settings.at(index).units);
        case effGetParamDisplay: return reply(data, engine.text(index, engine.values.at(index)));
        case effCanBeAutomated: return settings.at(index).flags & 1;
        case effGetEffectName:
        case effGetProductString: return reply(data, product.name);
        case effGetVendorString: return reply(data, model::vendor);
        case effGetVstVersion: return kVstVersion;
        case effGetPlugCategory: return kPlugCategEffect;
        case effGetChunk:
            chunk = wholeBank ? saveBank() : engine.save();
            *static_cast<void**>(data) = chunk.data();
            return chunk.size();
        case effSetChunk: {
            const std::string state(static_cast<char*>(data), value);
            return wholeBank ? loadBank(state) : engine.load(state);
        }
        default: return 0;
        }
    }

    void select(size_t number) {
        if (number == current || number >= programs.size()) return;
        programs[current] = engine.save();
        engine.load(programs[current = number]);
    }

    std::string saveBank() {
        programs[current] = engine.save();
        std::string bank;
        for (const auto& program : programs) bank += program + '\f';
        return bank;
    }

    bool loadBank(const std::string& bank) {
        std::istringstream records(bank);
        std::string record;
        for (auto& program : programs)
            if (std::getline(records, record, '\f')) program = record;
        return engine.load(programs[current]);
    }

    const Product& product;
    Engine engine;
    std::vector<std::string> programs;
    size_t current = 0;
    std::string chunk;
};

} // namespace

void* createEffect(const char* fallback, void* host) {
    const std::string file = faults::ownFileName();
    for (const std::string& name : {file.substr(0, file.find('.')), std::string(fallback)})
        for (const auto& product : products())
            if (product.name == name) return &(new Effect(product))->effect;
    return nullptr;
}
