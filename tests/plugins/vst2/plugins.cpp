// Our VST2 plugins, on FST's declarations of the interface.
#include <fst.h>

#include <chrono>
#include <cstring>

#include "common/faults.h"
#include "common/model.h"

using faults::called;
using model::Values;

namespace {

[[maybe_unused]] const bool loaded = (called("module", "load"), true);

// FST does not know these numbers.
constexpr int tailSizeOpcode = 52, idleOpcode = 53, beginLoadBankOpcode = 75;
constexpr int needIdleQuestion = 14, updateDisplayQuestion = 42;

const bool unlicensed = faults::variable("VSTPRESET_TEST_FAULT") == "unlicensed";

VstIntPtr reply(void* buffer, const std::string& text) {
    std::strcpy(static_cast<char*>(buffer), text.c_str());
    return 1;
}

int fourLetters(const char* id) { return CCONST(id[0], id[1], id[2], id[3]); }

class Effect {
public:
    Effect(std::string name, const char* id, int flags, std::vector<model::Param> params = model::standardParams(),
           std::vector<model::Program> factory = {{"Init", {}}})
        : name(name), params(params), programs(factory) {
        for (auto& program : programs) program.values.merge(model::defaults(params));
        effect.magic = kEffectMagic;
        effect.object = this;
        effect.uniqueID = fourLetters(id);
        effect.version = 1230;
        effect.flags = effFlagsCanReplacing | flags;
        effect.numPrograms = programs.size();
        effect.numParams = params.size();
        effect.numInputs = flags & effFlagsIsSynth ? 0 : 2;
        effect.numOutputs = 2;
        effect.dispatcher = [](AEffect* e, int opcode, int index, VstIntPtr value, void* data, float real) {
            return of(e).dispatch(opcode, index, value, data, real);
        };
        effect.getParameter = [](AEffect* e, int index) { return float(of(e).values().at(index)); };
        effect.setParameter = [](AEffect* e, int index, float value) { of(e).change(index, value); };
        effect.processReplacing = [](AEffect* e, float** in, float** out, int frames) { of(e).process(in, out, frames); };
    }

    virtual ~Effect() = default;
    AEffect effect{};

protected:
    static Effect& of(AEffect* effect) { return *static_cast<Effect*>(effect->object); }
    Values& values() { return programs[current].values; }

    virtual void clearSound() {}
    virtual void change(int index, double value) { values().at(index) = value; }
    virtual double sound(int channel, int frame, double in) { return model::shape(in, values()); }
    virtual std::string save(bool program) { return model::encode(name, values()); }

    virtual bool load(const std::string& state, bool program) {
        Values loaded = model::defaults(params);
        return model::decode(state, name, loaded) && (values() = loaded, true);
    }

    virtual void process(float** in, float** out, int frames) {
        called("effect", "process");
        const bool ready = running && frames <= blockSize;
        for (int frame = 0; frame < frames; ++frame)
            for (int channel = 0; channel < 2; ++channel)
                out[channel][frame] = ready ? sound(channel, frame, effect.numInputs ? in[channel][frame] : 0) : 0;
    }

    virtual VstIntPtr dispatch(int opcode, int index, VstIntPtr value, void* data, float real) {
        const bool chunks = effect.flags & effFlagsProgramChunks;
        switch (opcode) {
        case effOpen: return called("effect", "initialize"), 0;
        case effClose: called("effect", "terminate"); delete this; return 1;
        case effSetSampleRate: return called("effect", "setSampleRate"), sampleRate = real, 0;
        case effSetBlockSize: return called("effect", "setBlockSize"), blockSize = value, 0;
        case effMainsChanged: return called("effect", "setActive", value ? "1" : "0"), running = value, clearSound(), 0;
        case effGetProgram: return current;
        case effSetProgram:
            called("effect", "setProgram", std::to_string(value));
            if (value >= 0 && value < effect.numPrograms) current = value;
            return 0;
        case effSetProgramName: return programs[current].name = static_cast<char*>(data), 0;
        case effGetProgramName: return reply(data, programs[current].name);
        case effGetProgramNameIndexed: return index >= 0 && index < effect.numPrograms && reply(data, programs[index].name);
        case effGetParamName: return reply(data, params.at(index).title);
        case effGetParamLabel: return reply(data, params.at(index).units);
        case effGetParamDisplay: return reply(data, display(params.at(index)));
        case effString2Parameter: return !data || parse(params.at(index), static_cast<char*>(data));
        case effCanBeAutomated: return 1;
        case effGetEffectName:
        case effGetProductString: return reply(data, name);
        case effGetVendorString: return reply(data, model::vendor);
        case effGetVendorVersion: return effect.version;
        case effGetVstVersion: return kVstVersion;
        case effGetPlugCategory: return effect.flags & effFlagsIsSynth ? kPlugCategSynth : kPlugCategEffect;
        case effGetChunk:
            called("effect", "getState", index ? "program" : "bank");
            chunk = chunks ? save(index) : "";
            *static_cast<void**>(data) = chunk.data();
            return chunk.size();
        case effSetChunk: {
            called("effect", "setState", index ? "program" : "bank");
            const std::string state(static_cast<char*>(data), value);
            faults::inState(state);
            if (chunks) load(state, index);
            return 0; // as many plugins do, whether or not they took it
        }
        default: return 0;
        }
    }

    const std::string name;
    const std::vector<model::Param> params;
    std::vector<model::Program> programs;
    int current = 0;
    double sampleRate = 44100;

private:
    std::string display(const model::Param& param) {
        const double value = values()[param.id];
        if (!param.choices.empty()) return param.choices[model::step(value, param.choices.size())];
        char text[32];
        std::snprintf(text, sizeof text, "%.2f", param.low + value * (param.high - param.low));
        return text;
    }

    bool parse(const model::Param& param, const char* text) {
        double plain = std::find(param.choices.begin(), param.choices.end(), text) - param.choices.begin();
        if (param.choices.empty() ? std::sscanf(text, "%lf", &plain) != 1 : plain > param.high) return false;
        change(param.id, std::clamp(param.normalized(plain), 0.0, 1.0));
        return true;
    }

    std::string chunk;
    int blockSize = 0;
    bool running = false;
};

// Each program also has a balance, which is audible and is no parameter.
struct Chunk : Effect {
    static constexpr uint32_t balance = 99;

    Chunk() : Effect("Chunk", "TChk", effFlagsProgramChunks, model::standardParams(), model::standardPrograms()) {
        for (size_t index = 0; index < programs.size(); ++index) programs[index].values[balance] = 1 - index / 8.0;
    }

    double sound(int channel, int, double in) override { return model::shape(in, values()) * (channel ? values()[balance] : 1); }

    std::string save(bool program) override {
        if (program) return Effect::save(true);
        std::string bank = "Bank " + std::to_string(current) + "\n";
        for (const auto& each : programs) bank += model::encode(each.name, each.values) + "\f";
        return bank;
    }

    bool load(const std::string& state, bool program) override {
        if (program) return model::decode(state, name, values());
        int selected = 0;
        if (std::sscanf(state.c_str(), "Bank %d", &selected) != 1) return false;
        current = std::clamp(selected, 0, effect.numPrograms - 1);
        std::istringstream records(state.substr(state.find('\n') + 1));
        std::string record;
        for (size_t index = 0; index < programs.size() && std::getline(records, record, '\f'); ++index) {
            programs[index].name = record.substr(0, record.find('\n'));
            model::decode(record, programs[index].name, programs[index].values);
        }
        return true;
    }
};

struct Synth : Effect {
    Synth() : Effect("Synth", "TSyn", effFlagsProgramChunks | effFlagsIsSynth, model::standardParams({model::bendParam()})) {}
    void clearSound() override { voices.held.clear(); }

    VstIntPtr dispatch(int opcode, int index, VstIntPtr value, void* data, float real) override {
        if (opcode == effCanDo) return std::string(static_cast<char*>(data)).rfind("receiveVst", 0) == 0 ? 1 : -1;
        if (opcode != effProcessEvents) return Effect::dispatch(opcode, index, value, data, real);
        events = static_cast<VstEvents*>(data); // the host must keep them until the block is done
        return 1;
    }

    void process(float** in, float** out, int frames) override {
        Effect::process(in, out, frames);
        events = nullptr;
    }

    double sound(int channel, int frame, double) override {
        if (channel) return sample;
        for (int index = 0; events && index < events->numEvents; ++index)
            if (const VstEvent* event = events->events[index]; event->type == kVstMidiType && event->deltaFrames == frame)
                play(reinterpret_cast<const VstMidiEvent*>(event)->midiData);
        return sample = model::shape(voices.next(sampleRate, values()[model::bend]), values());
    }

    void play(const unsigned char* midi) {
        const int kind = midi[0] & 0xF0;
        if (kind == 0x90 && midi[2]) voices.held[midi[1]] = {midi[2] / 127.0, 0};
        else if (kind == 0x80 || kind == 0x90) voices.held.erase(midi[1]);
        else if (kind == 0xB0 && midi[1] == 7) change(model::gain, midi[2] / 127.0);
        else if (kind == 0xE0) change(model::bend, (midi[1] | midi[2] << 7) / 16383.0);
    }

    VstEvents* events = nullptr;
    model::Voices voices;
    double sample = 0;
};

struct Latency : Effect {
    static constexpr int latency = 32;
    Latency() : Effect("Latency", "TLat", effFlagsProgramChunks) { effect.initialDelay = latency; }
    void clearSound() override { echoes[0].clear(), echoes[1].clear(); }
    double sound(int channel, int, double in) override { return echoes[channel].next(model::shape(in, values())); }

    VstIntPtr dispatch(int opcode, int index, VstIntPtr value, void* data, float real) override {
        return opcode == tailSizeOpcode ? model::LateEcho::tail : Effect::dispatch(opcode, index, value, data, real);
    }

    model::LateEcho echoes[2] = {model::LateEcho(latency), model::LateEcho(latency)};
};

struct Noisy : Effect {
    Noisy() : Effect("Noisy", "TNoi", effFlagsProgramChunks) {}
    double sound(int, int, double in) override { return model::shape(in + noise.next(), values()); }
    model::Noise noise;
};

struct Deaf : Effect {
    Deaf() : Effect("Deaf", "TDea", effFlagsProgramChunks) {}
    bool load(const std::string&, bool) override { return true; }
};

struct Faulty : Effect {
    Faulty() : Effect("Faulty", "TFlt", effFlagsProgramChunks, model::standardParams({model::triggerParam()})) {}

    bool load(const std::string& state, bool program) override {
        return Effect::load(state, program) && (faults::inValue(values()[model::trigger]), true);
    }

    void change(int index, double value) override {
        if (index == model::trigger) faults::inValue(value);
        Effect::change(index, value);
    }
};

// Has only what the first version of the interface had, and a few habits of its time.
struct Antique : Effect {
    explicit Antique(audioMasterCallback host)
        : Effect("Antique", "TAnt", effFlagsProgramChunks, model::standardParams(), model::standardPrograms()), host(host) {
        effect.flags &= ~effFlagsCanReplacing;
        effect.processReplacing = nullptr;
        effect.process = [](AEffect* e, float** in, float** out, int frames) {
            for (int channel = 0; channel < 2; ++channel)
                for (int frame = 0; frame < frames; ++frame)
                    out[channel][frame] += static_cast<Antique&>(of(e)).sound(channel, frame, in[channel][frame]);
        };
    }

    std::string save(bool program) override { return program ? "" : Effect::save(false); }
    bool load(const std::string& state, bool program) override { return !program && (pending = state, wait = 3); }

    VstIntPtr dispatch(int opcode, int index, VstIntPtr value, void* data, float real) override {
        switch (opcode) {
        case effOpen: return host(&effect, needIdleQuestion, 0, 0, nullptr, 0);
        case idleOpcode:
            if (wait && !--wait && Effect::load(pending, false)) host(&effect, updateDisplayQuestion, 0, 0, nullptr, 0);
            return 1;
        case beginLoadBankOpcode: return static_cast<const int*>(data)[2] > effect.version ? -1 : 1;
        case effGetParamName:
            if (index == model::mix && model::step(values()[model::mode], 3) == 2) return reply(data, "Fold depth");
            break;
        case effGetProgramNameIndexed:
        case effString2Parameter:
        case effGetEffectName:
        case effGetProductString:
        case effGetVendorString:
        case effGetPlugCategory: return 0;
        }
        return Effect::dispatch(opcode, index, value, data, real);
    }

    audioMasterCallback host;
    std::string pending;
    int wait = 0;
};

// Changes its program's number at once, and loads the sound later.
struct Lazy : Effect {
    Lazy() : Effect("Lazy", "TLaz", effFlagsProgramChunks, model::standardParams(), model::standardPrograms()) {}

    VstIntPtr dispatch(int opcode, int index, VstIntPtr value, void* data, float real) override {
        if (opcode != effSetProgram) return Effect::dispatch(opcode, index, value, data, real);
        const Values playing = values();
        current = value;
        values() = playing;
        due = std::chrono::steady_clock::now() + std::chrono::milliseconds(40);
        return pending = true, 0;
    }

    void process(float** in, float** out, int frames) override {
        if (pending && std::chrono::steady_clock::now() >= due) values() = factory.at(current).values, pending = false;
        Effect::process(in, out, frames);
    }

    const std::vector<model::Program> factory = programs;
    std::chrono::steady_clock::time_point due;
    bool pending = false;
};

// Plays what the host tells it: the beat on the left, and system exclusive bytes on the right.
struct Clock : Effect {
    explicit Clock(audioMasterCallback host) : Effect("Clock", "TClk", effFlagsIsSynth), host(host) {}

    VstIntPtr dispatch(int opcode, int index, VstIntPtr value, void* data, float real) override {
        if (opcode != effProcessEvents) return Effect::dispatch(opcode, index, value, data, real);
        const auto* events = static_cast<VstEvents*>(data);
        for (int number = 0; number < events->numEvents; ++number) {
            const auto* event = reinterpret_cast<const VstMidiSysexEvent*>(events->events[number]);
            for (int byte = 0; event->type == kVstSysExType && byte < event->dumpBytes; ++byte)
                bytes[event->deltaFrames + byte] = event->sysexDump[byte];
        }
        return 1;
    }

    void process(float** in, float** out, int frames) override {
        const auto* time = reinterpret_cast<VstTimeInfo*>(host(&effect, audioMasterGetTime, 0, 0, nullptr, 0));
        const int needed = kVstTransportPlaying | kVstPpqPosValid | kVstTempoValid;
        for (int frame = 0; frame < frames; ++frame) {
            out[0][frame] = (time->flags & needed) == needed ? time->ppqPos + frame * time->tempo / 60 / time->sampleRate : -1;
            out[1][frame] = bytes[frame];
        }
        bytes.clear();
    }

    audioMasterCallback host;
    std::map<int, unsigned char> bytes;
};

const struct Member {
    const char *name, *id;
    double gain;
} members[] = {{"Member One", "TSh1", 0.25}, {"Member Two", "TSh2", 0.5}, {"Member Three", "TSh3", 0.75}};

struct Shell : Effect {
    Shell() : Effect("Shell", "TShl", 0, {}) {}
    double sound(int, int, double) override { return 0; }

    VstIntPtr dispatch(int opcode, int index, VstIntPtr value, void* data, float real) override {
        if (opcode == effGetPlugCategory) return kPlugCategShell;
        if (opcode != effShellGetNextPlugin) return Effect::dispatch(opcode, index, value, data, real);
        if (listed == std::size(members)) return 0;
        reply(data, members[listed].name);
        return fourLetters(members[listed++].id);
    }

    size_t listed = 0;
};

Effect* shellOrMember(audioMasterCallback host) {
    const VstIntPtr wanted = host(nullptr, audioMasterCurrentId, 0, 0, nullptr, 0);
    for (const auto& member : members)
        if (fourLetters(member.id) == wanted && !unlicensed)
            return new Effect(member.name, member.id, effFlagsProgramChunks, model::standardParams(), {{"Init", {{model::gain, member.gain}}}});
    return new Shell;
}

Effect* create(const std::string& name, audioMasterCallback host) {
    if (name == "Chunk") return new Chunk;
    if (name == "Synth") return new Synth;
    if (name == "Latency") return new Latency;
    if (name == "Noisy") return new Noisy;
    if (name == "Deaf") return new Deaf;
    if (name == "Faulty") return new Faulty;
    if (name == "Antique") return new Antique(host);
    if (name == "Lazy") return new Lazy;
    if (name == "Clock") return new Clock(host);
    if (name == "Shell") return shellOrMember(host);
    return new Effect("Values", "TVal", 0, model::standardParams(), model::standardPrograms());
}

} // namespace

void* createEffect(const char* name, void* callback) {
    called("module", "entry");
    const auto host = reinterpret_cast<audioMasterCallback>(callback);
    if (unlicensed && std::strcmp(name, "Shell")) return nullptr;
    return host(nullptr, audioMasterVersion, 0, 0, nullptr, 0) ? &create(name, host)->effect : nullptr;
}
