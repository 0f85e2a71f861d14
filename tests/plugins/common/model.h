// Parameters, state text and sound, shared by the VST2 and VST3 plugins so that twins null.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <map>
#include <random>
#include <sstream>
#include <string>
#include <vector>

namespace model {

constexpr const char* vendor = "vstpreset tests";

using Values = std::map<uint32_t, double>; // normalized, by parameter id

struct Param {
    uint32_t id;
    std::string title, units;
    double low, high, initial; // plain
    std::vector<std::string> choices = {};
    int32_t flags = 1; // as in VST3; 1 is "can automate"
    int32_t unit = 0;

    double normalized(double plain) const { return (plain - low) / (high - low); }
};

inline Param choice(uint32_t id, std::string title, std::vector<std::string> choices) {
    return {id, title, "", 0, choices.size() - 1.0, 0, choices};
}

inline int step(double value, int count) { return std::clamp(int(value * count), 0, count - 1); }

enum : uint32_t { gain, mode, mix, invert, trigger, bend = trigger };

inline std::vector<Param> standardParams(std::vector<Param> more = {}) {
    more.insert(more.begin(), {{gain, "Gain", "dB", -48, 12, 0},
                               choice(mode, "Mode", {"Clean", "Clip", "Fold"}),
                               {mix, "Mix", "%", 0, 100, 100},
                               choice(invert, "Invert", {"Off", "On"})});
    return more;
}

inline Param triggerParam() { return {trigger, "Trigger", "", 0, 1, 0}; }
inline Param bendParam() { return {bend, "Bend", "st", -2, 2, 0}; }

inline Values defaults(const std::vector<Param>& params) {
    Values values;
    for (const auto& param : params) values[param.id] = param.normalized(param.initial);
    return values;
}

struct Program {
    std::string name;
    Values values;
};

inline std::vector<Program> standardPrograms() {
    return {{"Init", {{gain, 0.8}, {mode, 0}, {mix, 1}, {invert, 0}}},
            {"Loud", {{gain, 0.9}, {mode, 0.5}, {mix, 0.75}, {invert, 0}}},
            {"Lead/Solo: 1", {{gain, 0.6}, {mode, 1}, {mix, 0.5}, {invert, 1}}},
            {"Größe 音", {{gain, 0.4}, {mode, 0.5}, {mix, 0.25}, {invert, 1}}},
            {"loud", {{gain, 1}, {mode, 1}, {mix, 1}, {invert, 0}}}};
}

inline std::string encode(const std::string& heading, const Values& values) {
    std::string text = heading + "\n";
    for (const auto& [id, value] : values) {
        char line[64];
        std::snprintf(line, sizeof line, "%u=%.15g\n", id, value);
        text += line;
    }
    return text;
}

// Overwrites those of `values` that the text lists. False if the text is someone else's.
inline bool decode(const std::string& text, const std::string& heading, Values& values) {
    std::istringstream lines(text);
    std::string line;
    if (!std::getline(lines, line) || line != heading) return false;
    while (std::getline(lines, line)) {
        unsigned id;
        double value;
        if (std::sscanf(line.c_str(), "%u=%lf", &id, &value) == 2 && values.count(id))
            values[id] = std::clamp(value, 0.0, 1.0);
    }
    return true;
}

inline double shape(double x, double gainValue, double modeValue, double mixValue, double invertValue) {
    const double modes[] = {x, std::clamp(x, -0.1, 0.1), std::fabs(x)};
    const double mixed = x + mixValue * (modes[step(modeValue, 3)] - x);
    return mixed * std::pow(10, (60 * gainValue - 48) / 20) * (step(invertValue, 2) ? -1 : 1);
}

inline double shape(double x, const Values& values) {
    return shape(x, values.at(gain), values.at(mode), values.at(mix), values.at(invert));
}

class Delay {
public:
    explicit Delay(size_t length) : line(length) {}
    void clear() { std::fill(line.begin(), line.end(), 0); }

    double next(double x) {
        std::swap(x, line[position++ % line.size()]);
        return x;
    }

private:
    std::vector<double> line;
    size_t position = 0;
};

// The input after `latency` samples, and once more at half the level after a further `tail`.
struct LateEcho {
    static constexpr int tail = 4800;
    Delay direct, echo{tail};

    explicit LateEcho(int latency) : direct(latency) {}
    void clear() { direct.clear(), echo.clear(); }

    double next(double x) {
        x = direct.next(x);
        return x + 0.5 * echo.next(x);
    }
};

// Differs from one instance to the next, and is never reseeded.
struct Noise {
    std::minstd_rand random{std::random_device{}()};
    double next() { return std::uniform_real_distribution<double>(-0.1, 0.1)(random); }
};

// One cosine per held note, so that a note's first sample is not zero. No envelope.
struct Voices {
    struct Voice {
        double velocity, phase;
    };
    std::map<int, Voice> held;

    double next(double sampleRate, double bendValue) {
        double sum = 0;
        for (auto& [pitch, voice] : held) {
            sum += 0.25 * voice.velocity * std::cos(voice.phase);
            voice.phase += 6.283185307179586 * 440 * std::exp2((pitch - 71 + 4 * bendValue) / 12) / sampleRate;
        }
        return sum;
    }
};

} // namespace model
