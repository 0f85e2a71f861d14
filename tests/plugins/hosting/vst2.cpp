#include <fst.h>

#include <sstream>
#include <vector>

#include "core.h"

using namespace hosting;

namespace {

int banksLoaded = 0;

VstIntPtr reply(void* buffer, const std::string& text) {
    std::strcpy(static_cast<char*>(buffer), text.c_str());
    return 1;
}

class Effect {
public:
    explicit Effect(const char* name) : core(name), bank(core.is("Bank") || core.is("Slots") || core.is("Rewinds") ? 12 : 0) {
        effect.magic = kEffectMagic;
        effect.object = this;
        effect.uniqueID = CCONST('H', 'o', 's', 't');
        effect.flags = effFlagsCanReplacing | effFlagsProgramChunks;
        effect.numPrograms = core.programCount() + bank.size();
        effect.numParams = effect.numInputs = effect.numOutputs = 2;
        effect.dispatcher = [](AEffect* e, int opcode, int index, VstIntPtr value, void* data, float real) {
            return of(e).dispatch(opcode, index, value, data, real);
        };
        effect.getParameter = [](AEffect* e, int index) { return float(of(e).core.sound.values.at(index)); };
        effect.setParameter = [](AEffect* e, int index, float value) { of(e).core.sound.values.at(index) = of(e).core.capped(value); };
        effect.processReplacing = [](AEffect* e, float** in, float** out, int frames) { of(e).core.process(in, out, frames); };
    }

    AEffect effect{};
    Core core;

private:
    static Effect& of(AEffect* effect) { return *static_cast<Effect*>(effect->object); }

    VstIntPtr dispatch(int opcode, int index, VstIntPtr value, void* data, float real) {
        const bool wholeBank = !bank.empty() && index == 0;
        switch (opcode) {
        case effClose: delete this; return 1;
        case effMainsChanged: return value ? core.activate() : void(), 0;
        case effSetSampleRate: return core.prepare(real), 0;
        case effGetProgram: return bank.empty() && !core.is("Blank") ? int(core.sound.program) : slot;
        case effSetProgram:
            if (bank.empty()) return core.select(value), 0;
            bank[slot] = core.sound;
            core.sound = bank.at(slot = value);
            return 0;
        case effGetProgramNameIndexed: return reply(data, "P" + std::to_string(index));
        case effGetParamName: return reply(data, index ? "Tone" : "Gain");
        case effGetParamDisplay: return reply(data, std::to_string(core.shown(index)));
        case effCanBeAutomated: return 1;
        case effGetEffectName: return reply(data, core.name);
        case effGetChunk:
            chunk = wholeBank ? saveBank() : core.save();
            if (!bank.empty() && !wholeBank) chunk += " banks=" + std::to_string(banksLoaded);
            *static_cast<void**>(data) = chunk.data();
            return chunk.size();
        case effSetChunk: {
            const std::string state(static_cast<char*>(data), value);
            return wholeBank ? loadBank(state) : core.load(state);
        }
        default: return 0;
        }
    }

    std::string saveBank() {
        bank[slot] = core.sound;
        std::string state = (core.is("Bank") ? std::to_string(slot) : "") + "\n";
        for (const Sound& sound : bank) state += sound.text() + "\n";
        return state;
    }

    bool loadBank(const std::string& state) {
        std::istringstream lines(state);
        std::string line;
        std::getline(lines, line);
        if (!core.is("Slots")) slot = core.is("Rewinds") ? 0 : std::stoi(line);
        for (Sound& sound : bank) std::getline(lines, line), sound.read(line);
        core.sound = bank.at(slot);
        return ++banksLoaded;
    }

    std::vector<Sound> bank;
    int& slot = core.slot;
    std::string chunk;
};

} // namespace

void* createEffect(const char* name, void*) {
    auto effect = std::make_unique<Effect>(name);
    return effect->core.canStart() ? &effect.release()->effect : nullptr;
}
