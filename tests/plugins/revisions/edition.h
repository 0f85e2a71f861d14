// One edition of a product: its settings, its kind of state and its habits.
#pragma once

#include <cstring>
#include <ctime>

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

    Setting logarithmic() const { return with(&Setting::isLogarithmic, true); }
    Setting rounded(int steps) const { return with(&Setting::grid, steps); }
    Setting shown(Display how) const { return with(&Setting::display, how); }
    Setting labelled(Words words) const { return with(&Setting::labels, words); }
    Setting renamed(std::string title) const { return with(&Setting::name, title); }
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
};

enum Habit {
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
};

struct Edition {
    std::vector<Setting> settings;
    State state = State::meanings;
    int habits = 0;
    std::string heading = "v1";
};

// A running edition.
class Engine {
public:
    explicit Engine(const Edition& edition) : edition(edition) { reset(); }

    const Edition& edition;
    std::vector<double> values;

    bool has(int habit) const { return edition.habits & habit; }

    void set(size_t index, double value) {
        if (index >= values.size()) return;
        if (const int grid = edition.settings[index].grid) value = std::round(value * grid) / grid;
        values[index] = value;
        if (has(links) && values[0] >= 0.5 && (index == 1 || index == 2)) values[3 - index] = value;
        given.clear();
        isTuned = false;
    }

    std::string text(size_t index, double value) const {
        const Setting& setting = edition.settings.at(index);
        const bool isTenfold = has(multiplies) && index == 1 && values[0] >= 0.5;
        return isTenfold ? setting.display(10 * setting.amount(value)) : setting.text(value);
    }

    double sound(int channel, double in) {
        if (!isTuned) tune();
        return in * levels[channel] + (has(hisses) ? noise.next() : 0);
    }

    std::string save() {
        if (has(echoesState) && !given.empty()) return given;
        return edition.state >= State::floats ? saveFloats() : saveText();
    }

    bool load(const std::string& state) {
        ++loads;
        isTuned = false;
        given = state;
        if (edition.state == State::vst2Bank && state.rfind("VstW", 0) == 0) return loadVst2Bank(state);
        return edition.state >= State::floats ? loadFloats(state) : loadText(state);
    }

private:
    static double hash(const std::string& word) {
        unsigned sum = 7;
        for (unsigned char letter : word) sum = sum * 31 + letter;
        return sum * 613 % 997 / 997.0;
    }

    // The sound is a pair of levels, which depends on what each setting means.
    void tune() {
        if (has(diesAtTop) && values[0] >= 1) faults::commit("crash");
        double angle = 0;
        for (size_t index = 0; index < values.size(); ++index) {
            const Setting& setting = edition.settings[index];
            const double value = values[index];
            const double effect = setting.choices.empty() ? std::asinh(setting.amount(value)) : 3 * hash(setting.meaning(value));
            angle += (0.25 + hash(setting.role) / 4) * effect;
        }
        levels[0] = trim * (0.6 + 0.35 * std::sin(angle));
        levels[1] = trim * (0.6 + 0.35 * std::cos(angle));
        isTuned = true;
    }

    void reset() {
        values.clear();
        for (const auto& setting : edition.settings) values.push_back(setting.initial);
        trim = 1;
    }

    std::string saveText() {
        std::string text = edition.heading + "\n";
        for (size_t index = 0; index < values.size(); ++index) {
            if (has(savesIfOn) && index == 1 && values[0] < 0.5) continue;
            const Setting& setting = edition.settings[index];
            const bool asPosition = edition.state == State::positions;
            text += setting.name + "=" + (asPosition ? printed("%.7g", values[index]) : setting.meaning(values[index])) + "\n";
        }
        if (has(hasTrim)) text += printed("trim=%g\n", trim);
        if (has(savesTime)) text += printed("time=%.0f\n", std::time(nullptr));
        if (has(countsSaves)) text += printed("saves=%.0f\n", ++saves);
        if (has(countsLoads)) text += printed("loads=%.0f\n", loads);
        return text;
    }

    bool loadText(const std::string& state) {
        std::istringstream lines(state);
        std::string name, text;
        if (!std::getline(lines, text) || text != edition.heading) {
            if (has(resets)) reset();
            return has(resets | saysOk);
        }
        if (!has(keepsMissing)) reset();
        while (std::getline(lines, name, '=') && std::getline(lines, text)) {
            if (name == "trim" && has(hasTrim)) trim = std::atof(text.c_str());
            for (size_t index = 0; index < values.size(); ++index)
                if (const Setting& setting = edition.settings[index]; setting.name == name)
                    values[index] = edition.state == State::positions ? std::atof(text.c_str()) : setting.valueOf(text);
        }
        return true;
    }

    std::string tag() const { return edition.state == State::floats ? "" : std::string("\1\0\0\0", 4); }

    std::string saveFloats() const {
        std::string bytes = tag();
        for (const float value : values) bytes.append(reinterpret_cast<const char*>(&value), 4);
        return bytes;
    }

    bool loadFloats(const std::string& state) { return readFloats(state, tag().size(), false); }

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

    std::string given;
    double trim = 1, levels[2] = {};
    bool isTuned = false;
    int saves = 0, loads = 0;
    model::Noise noise;
};

struct Product {
    std::string name, vst2Id;
    Edition vst2, vst3;
    bool hasVst3 = true;
};

const std::vector<Product>& products();

} // namespace revisions
