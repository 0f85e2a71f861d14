// One edition of a product: its settings, its kind of state and its habits.
#pragma once

#include <cstring>
#include <ctime>
#include <fstream>

#include "common/faults.h"
#include "common/model.h"

namespace revisions {

using Words = std::vector<std::string>;
using Display = std::string (*)(double amount);

inline std::string printed(const char* format, double number) {
    char text[64];
    std::snprintf(text, sizeof text, format, number);
    return text;
}

constexpr int bypassFlag = 1 << 16;

inline double now() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

struct Setting {
    std::string name, units;
    double low, high;
    double initial = 0.5; // normalized
    Words choices = {};
    Words labels = {};       // shown in place of the choices
    std::string role = name; // what it does to the sound
    Display display = [](double amount) { return printed("%.2f", amount); };
    bool isLogarithmic = false;
    int grid = 0; // it rounds to so many steps, without declaring them
    int flags = 1; // as in VST3
    bool isSaved = true;
    bool isBent = false; // its top fifth has more effect than it shows

    Setting logarithmic() const { return with(&Setting::isLogarithmic, true); }
    Setting rounded(int steps) const { return with(&Setting::grid, steps); }
    Setting shown(Display how) const { return with(&Setting::display, how); }
    Setting labelled(Words words) const { return with(&Setting::labels, words); }
    Setting renamed(std::string title) const { return with(&Setting::name, title); }
    Setting playing(std::string part) const { return with(&Setting::role, part); }
    Setting silent() const { return playing(""); }
    Setting unsaved() const { return with(&Setting::isSaved, false); }
    Setting bent() const { return with(&Setting::isBent, true); }
    Setting manual() const { return with(&Setting::flags, 0); }
    Setting asBypass() const { return with(&Setting::flags, bypassFlag | 1).silent(); }
    Setting in(std::string label) const { return with(&Setting::units, label); }

    int step(double value) const { return model::step(value, choices.size()); }

    double amount(double value) const {
        return isLogarithmic ? low * std::pow(high / low, value) : low + value * (high - low);
    }

    std::string text(double value) const {
        return choices.empty() ? display(amount(value)) : (labels.empty() ? choices : labels)[step(value)];
    }

    // What a value means, however it is displayed.
    std::string meaning(double value) const {
        return choices.empty() ? printed("%.7g", amount(value)) : choices[step(value)];
    }

    double valueOf(const std::string& meant) const {
        if (!choices.empty()) {
            const auto found = std::find(choices.begin(), choices.end(), meant);
            return found == choices.end() ? initial : (found - choices.begin()) / (choices.size() - 1.0);
        }
        const double number = std::clamp(std::atof(meant.c_str()), low, high);
        return isLogarithmic ? std::log(number / low) / std::log(high / low) : (number - low) / (high - low);
    }

private:
    template <class Field> Setting with(Field Setting::*field, Field value) const {
        Setting copy = *this;
        copy.*field = value;
        return copy;
    }
};

inline Setting choice(std::string name, Words choices) { return {name, "", 0, choices.size() - 1.0, 0, choices}; }

enum class State {
    none,         // a VST2 without chunks
    meanings,     // the heading, then `name=amount` or `name=choice` lines
    positions,    // the same with normalized values
    floats,       // 32-bit floats and nothing else, so any bytes will load
    taggedFloats, // the same after a version number
    vst2Bank,     // taggedFloats, but it also reads the first program of a VstW bank
    onlyVst2Bank, // it saves a VstW bank of four, fills the first, and reads any other bytes as floats
};

enum Habit : int64_t {
    saysOk = 1 << 0,       // to a state under another heading, and ignores it
    resets = 1 << 1,       // to its defaults on such a state, and says OK
    savesTime = 1 << 2,    // in seconds
    countsSaves = 1 << 3,  // in its state
    countsLoads = 1 << 4,  // in its state
    hasTrim = 1 << 5,      // `trim`, a level that is saved and is no parameter
    diesAtTop = 1 << 6,    // when it plays with its first setting at 1
    links = 1 << 7,        // while the first setting is on, the next two move together
    keepsMissing = 1 << 8, // what a state does not list stays as it was
    savesIfOn = 1 << 9,    // the second setting is saved only while the first is on
    echoesState = 1 << 10, // it saves the bytes it was given, until a setting is edited
    hisses = 1 << 11,      // so it nulls against nothing
    hasBank = 1 << 12,     // a VST2 with four programs; a short bank leaves the later ones alone
    multiplies = 1 << 13,  // while the first setting is on, the second shows ten times its amount
    restarts = 1 << 14,    // its first activation loads the initial patch
    slowTrim = 1 << 15,    // `trim` is heard only 0.4 s after a state
    endsInBypass = 1 << 16, // the last byte of a state is its last setting
    staleValues = 1 << 17, // the values that it shows do not follow a state
    rollsDice = 1 << 18,   // switching its last setting on gives the others random values
    hasMacro = 1 << 19,    // moving its last setting moves the second
    landsLate = 1 << 20,   // a state lands after 50 ms, and holds the time in microseconds
    hasPreference = 1 << 21, // its last setting is the last line of $VSTPRESET_TEST_PREFERENCE
    showsLfo = 1 << 22,    // its last setting moves by itself
    showsLive = 1 << 23,   // the controller has the processor's values, and no others
    nextBlock = 1 << 24,   // a state lands in the next block; the controller copies what is there
    slowLoad = 1 << 25,    // a state or program takes 20 ms, and adds `engine.load` to the trace
    ownIdMap = 1 << 26,    // its ids run backwards, and IRemapParamID gives each one back
    hasProxies = 1 << 27,  // 2,080 MIDI proxies that claim to be automatable; CC 7 moves the first setting
    quieter = 1 << 28,     // by 3 dB, whatever the preset
    trimOutputs = 1 << 29, // a VST2 with two more outputs, the only ones that `trim` affects
    grows = 1 << 30,       // its last setting exists only while the first is on
    diesAtEnds = 1ll << 31, // when it plays with any setting at 0 or 1
    leftovers = 1ll << 32, // `trim` is heard only once an earlier instance in the process has played
    slowerTrim = 1ll << 33, // as slowTrim, after 1.2 s
    resetsFloats = 1ll << 34, // floats of the wrong length take it to its defaults
    hasSidechain = 1ll << 35, // two more inputs
    mixesSidechain = 1ll << 36, // they are heard, and `trim` affects only them
    readsV1 = 1ll << 37, // as well as states under its own heading
    hasFile = 1ll << 38, // `file`, a path that is saved and never heard
    inverts = 1ll << 39, // the polarity of its output
    cuedTrim = 1ll << 40, // `trim` is heard once a MIDI message comes that starts with the two bytes in `cue`
    showsOwnValue = 1ll << 41, // whichever value's text is asked for
    savesAllDigits = 1ll << 42, // of a value that it keeps as a float once it has been set
    readsOldName = 1ll << 43, // `Depth` in a state is its last setting
    slowLfo = 1ll << 44, // as showsLfo, but only once in 200 blocks and with each state
    hidesFirst = 1ll << 45, // its first setting always reads 0
    readsUnsaved = 1ll << 46, // a line of a state also sets an unsaved setting of that name
    dirtyMemory = 1ll << 47, // it plays NaN once an earlier instance in the process has played
};

struct Edition {
    std::vector<Setting> settings;
    State state = State::meanings;
    int64_t habits = 0;
    std::string heading = "v1"; // or the VST2 id in the banks that it saves
};

// A running edition.
class Engine {
public:
    explicit Engine(const Edition& edition) : edition(edition) {
        reset();
        if (has(hasPreference))
            for (std::ifstream file(preferencePath()); file >> values.back();) {}
    }

    const Edition& edition;
    std::vector<double> values;

    bool has(int64_t habit) const { return edition.habits & habit; }
    size_t count() const { return values.size() - (has(grows) && values[0] < 0.5); }

    void activate() {
        if (has(restarts) && !wasActive) reset(), isTuned = false;
        wasActive = true;
    }

    // Before each block.
    void run() {
        if (!waiting.empty() && now() >= due) read(waiting), waiting.clear();
        if (has(showsLfo)) values.back() = std::fmod(values.back() + 0.013, 1);
        if (has(slowLfo) && ++blocks % 200 == 0) values.back() = std::abs(std::fmod(1e4 * now(), 1));
        if (has(slowTrim | slowerTrim)) isTuned = false;
    }

    void receive(const char* midi) {
        if (cue == (midi[0] & 0xFF) * 256 + midi[1]) isCued = true, isTuned = false;
    }

    void set(size_t index, double value) {
        if (index >= count()) return;
        const bool isLast = index + 1 == values.size();
        if (has(rollsDice) && isLast && value > 0.5 && values[index] <= 0.5)
            for (double& each : values) each = std::abs(std::fmod(1e4 * noise.next(), 1));
        if (has(hasMacro) && isLast && std::abs(value - values[index]) > 1e-6) values[1] = value;
        if (has(hasPreference) && isLast) std::ofstream(preferencePath(), std::ios::app) << value << "\n";
        if (const int grid = edition.settings[index].grid) value = std::round(value * grid) / grid;
        values[index] = has(savesAllDigits) ? float(value) : value;
        if (has(links) && values[0] >= 0.5 && (index == 1 || index == 2)) values[3 - index] = value;
        given.clear();
        isTuned = false;
    }

    std::string text(size_t index, double value) const {
        const Setting& setting = edition.settings.at(index);
        if (has(showsOwnValue)) value = values[index];
        const bool isTenfold = has(multiplies) && index == 1 && values[0] >= 0.5;
        return isTenfold ? setting.display(10 * setting.amount(value)) : setting.text(value);
    }

    double sound(int channel, double in, double side) {
        if (!isTuned) tune();
        if (has(dirtyMemory) && isWarm) return NAN;
        for (const Setting& setting : edition.settings)
            if (setting.flags & bypassFlag && values[&setting - edition.settings.data()] >= 0.5) return in;
        if (channel > 1) return in * trim;
        return in * levels[channel] + (has(mixesSidechain) ? side * trim : 0) + (has(hisses) ? noise.next() : 0);
    }

    std::string save() {
        if (has(echoesState) && !given.empty()) return given;
        if (edition.state == State::onlyVst2Bank) return saveVst2Bank();
        return edition.state >= State::floats ? saveFloats() : saveText();
    }

    bool load(const std::string& state) {
        if (has(slowLoad)) {
            faults::called("engine", "load");
            std::this_thread::sleep_for(std::chrono::milliseconds(20));
        }
        if (!has(landsLate | nextBlock)) return read(state);
        if (!Engine(edition).read(state)) return false;
        waiting = state;
        due = now() + (has(landsLate) ? 0.05 : 0);
        return true;
    }

    bool read(const std::string& state) {
        trimDue = now() + (has(slowTrim) ? 0.4 : has(slowerTrim) ? 1.2 : 0);
        ++loads;
        if (has(slowLfo)) values.back() = std::abs(std::fmod(1e4 * now(), 1));
        isTuned = false;
        given = state;
        if (edition.state >= State::vst2Bank && state.rfind("VstW", 0) == 0) return loadVst2Bank(state);
        return edition.state >= State::floats ? loadFloats(state) : loadText(state);
    }

private:
    static std::string preferencePath() { return faults::variable("VSTPRESET_TEST_PREFERENCE"); }

    static double hash(const std::string& word) {
        unsigned sum = 7;
        for (unsigned char letter : word) sum = sum * 31 + letter;
        return sum * 613 % 997 / 997.0;
    }

    // The sound is a pair of levels, which depends on what each setting means.
    void tune() {
        anyHasPlayed = true;
        if (has(diesAtTop) && values[0] >= 1) faults::commit("crash");
        double angle = 0;
        for (size_t index = 0; index < count(); ++index) {
            const Setting& setting = edition.settings[index];
            const double value = values[index];
            if (has(diesAtEnds) && (value <= 0 || value >= 1)) faults::commit("crash");
            if (setting.role.empty()) continue;
            const double effect = setting.choices.empty() ? std::asinh(setting.amount(value)) : 3 * hash(setting.meaning(value));
            angle += (0.25 + hash(setting.role) / 4) * effect * (setting.isBent && value > 0.8 ? 2 : 1);
        }
        const double level = (has(quieter) ? 0.7 : has(inverts) ? -1 : 1) * (now() < trimDue || (has(cuedTrim) && !isCued) || has(trimOutputs | mixesSidechain) || (has(leftovers) && !isWarm) ? 1 : trim);
        levels[0] = level * (0.6 + 0.35 * std::sin(angle));
        levels[1] = level * (0.6 + 0.35 * std::cos(angle));
        isTuned = true;
    }

    void reset() {
        const size_t known = values.size();
        values.resize(edition.settings.size());
        for (size_t index = 0; index < values.size(); ++index)
            if (edition.settings[index].isSaved || !known) values[index] = edition.settings[index].initial;
        trim = 1, cue = 0, file.clear();
    }

    std::string saveText() {
        std::string text = edition.heading + "\n";
        for (size_t index = 0; index < count(); ++index) {
            if ((has(savesIfOn) && index == 1 && values[0] < 0.5) || !edition.settings[index].isSaved) continue;
            const Setting& setting = edition.settings[index];
            const bool asPosition = edition.state == State::positions;
            text += setting.name + "=" + (asPosition ? printed(has(savesAllDigits) ? "%.17g" : "%.7g", values[index]) : setting.meaning(values[index])) + "\n";
        }
        if (has(hasTrim)) text += printed("trim=%g\n", trim);
        if (has(hasFile)) text += "file=" + file + "\n";
        if (has(cuedTrim)) text += printed("cue=%.0f\n", cue);
        if (has(savesTime)) text += printed("time=%.0f\n", std::time(nullptr));
        if (has(countsSaves)) text += printed("saves=%.0f\n", ++saves);
        if (has(countsLoads)) text += printed("loads=%.0f\n", loads);
        if (has(landsLate)) text += printed("saved=%.0f\n", 1e6 * now());
        if (has(endsInBypass)) text += char(values.back() >= 0.5);
        return text;
    }

    bool loadText(const std::string& state) {
        std::istringstream lines(state);
        std::string name, text;
        if (!std::getline(lines, text) || (text != edition.heading && !(has(readsV1) && text == "v1"))) {
            if (has(resets)) reset();
            return has(resets | saysOk);
        }
        if (!has(keepsMissing)) reset();
        while (std::getline(lines, name, '=') && std::getline(lines, text)) {
            if (name == "trim" && has(hasTrim)) trim = std::atof(text.c_str());
            if (name == "file") file = text;
            if (name == "cue") cue = std::atoi(text.c_str());
            if (name == "Depth" && has(readsOldName)) name = edition.settings.back().name;
            for (size_t index = 0; index < values.size(); ++index)
                if (const Setting& setting = edition.settings[index]; setting.name == name && (setting.isSaved || has(readsUnsaved)))
                    values[index] = edition.state == State::positions ? std::atof(text.c_str()) : setting.valueOf(text);
        }
        if (has(endsInBypass)) values.back() = state.back() != 0;
        return true;
    }

    std::string tag() const { return edition.state == State::floats || edition.state == State::onlyVst2Bank ? "" : std::string("\1\0\0\0", 4); }

    std::string saveFloats() const {
        std::string bytes = tag();
        for (const float value : values) bytes.append(reinterpret_cast<const char*>(&value), 4);
        return bytes;
    }

    std::string saveVst2Bank() const {
        const auto big = [](uint32_t number) {
            return std::string{char(number >> 24), char(number >> 16), char(number >> 8), char(number)};
        };
        const auto record = [&](const char* kind, int version, int count, const std::string& body) {
            return "CcnK" + big(20 + body.size()) + kind + big(version) + edition.heading + big(1) + big(count) + body;
        };
        std::string current;
        for (const float value : values) {
            uint32_t bits;
            std::memcpy(&bits, &value, 4);
            current += big(bits);
        }
        std::string programs(128, 0);
        for (int slot = 0; slot < 4; ++slot)
            programs += record("FxCk", 1, values.size(), std::string(28, 0) + (slot ? std::string(current.size(), 0) : current));
        return "VstW" + big(8) + big(1) + big(0) + record("FxBk", 2, 4, programs);
    }

    bool loadFloats(const std::string& state) {
        if (!has(resetsFloats) || state.size() == saveFloats().size()) return readFloats(state, tag().size(), false);
        return state.rfind(tag(), 0) == 0 && (reset(), true);
    }

    bool loadVst2Bank(const std::string& state) {
        constexpr size_t bank = 16, program = bank + 156, firstValue = program + 56;
        return state.size() > bank + 12 && state.substr(bank + 8, 4) == "FxBk" && readFloats(state, firstValue, true);
    }

    bool readFloats(const std::string& state, size_t start, bool bigEndian) {
        if (state.size() < start + 4 * values.size()) return false;
        for (size_t index = 0; index < values.size(); ++index) {
            std::string bytes = state.substr(start + 4 * index, 4);
            if (bigEndian) std::reverse(bytes.begin(), bytes.end());
            float value;
            std::memcpy(&value, bytes.data(), 4);
            values[index] = value >= 0 ? std::min(value, 1.0f) : 0;
        }
        return true;
    }

    std::string given, waiting, file;
    double due = 0, trimDue = 0;
    static inline bool anyHasPlayed = false;
    bool wasActive = false, isWarm = anyHasPlayed;
    double trim = 1, levels[2] = {};
    bool isTuned = false, isCued = false;
    int saves = 0, loads = 0, blocks = 0, cue = 0;
    model::Noise noise;
};

struct Product {
    std::string name, vst2Id;
    Edition vst2, vst3;
    bool hasVst3 = true;
};

const std::vector<Product>& products();

} // namespace revisions
