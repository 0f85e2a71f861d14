// What both formats share. README.md here describes each plugin.
#pragma once

#include <array>
#include <atomic>
#include <chrono>
#include <clocale>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <memory>
#include <string>
#include <thread>

namespace hosting {

inline double now() { return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count(); }

struct Sound {
    std::array<double, 2> values = {0.5, 0.5};
    double cab = 1, program = 0;

    bool read(const std::string& state) {
        const auto field = [&](const std::string& key, double& value) {
            const size_t at = state.find(key + "=");
            if (at != state.npos) value = std::atof(state.c_str() + at + key.size() + 1);
        };
        field("Gain", values[0]), field("Tone", values[1]), field("cab", cab), field("program", program);
        return state.rfind("Gain=", 0) == 0;
    }

    std::string text() const {
        char out[128];
        std::snprintf(out, sizeof out, "Gain=%g Tone=%g cab=%g program=%g", values[0], values[1], cab, program);
        return out;
    }
};

class Core {
public:
    explicit Core(const std::string& name) : name(name), sound(is("Global") ? shared : own) {
        sound = {};
        if (is("Unready")) cabReady = now() + 1e6, sound.cab = 0.5;
        if (is("Comma")) std::setlocale(LC_ALL, "");
        if (++alive > 1 && is("Alone")) std::abort();
    }
    ~Core() {
        if (loader.joinable()) loader.join();
        --alive;
    }

    bool is(const char* other) const { return name == other; }
    bool canStart() const { return !is("Homely") || std::ifstream("Homely.txt").good(); }
    int programCount() const { return is("Programs") || is("LateStamp") || is("Guarded") || is("Stuck") || is("Blank") || is("Reselect") || is("Sampled") ? 4 : 0; }

    double capped(double value) const { return is("Capped") && rate != 48000 ? std::fmin(value, 0.6) : value; }
    void prepare(double sampleRate) { rate = sampleRate, prepared = true; }

    void activate() {
        if (is("EveryStart") || (is("FirstStart") && !started) || (is("Picky") && rate != 48000)) sound = {};
        if (is("EarlyCab") && !started) cabReady = now() + 1e6;
        started = true;
    }

    std::string save() const {
        Sound saved = sound;
        if (is("Coarse")) saved.values[0] = std::round(saved.values[0] * 10) / 10;
        return saved.text() + (is("LateStamp") ? " saved=" + std::to_string(now()) : "");
    }

    double shown(int index) const {
        if (is("Ranged") && index == 0 && sound.values[1] > 0.75) return 2 * sound.values[0];
        return (is("LateDisplay") ? played : sound).values.at(index);
    }

    bool load(const std::string& state) {
        if (is("Unprepared") && !prepared) std::abort();
        Sound next = sound;
        if (!next.read(state)) return false;
        next.values[0] = capped(next.values[0]);
        loadedAt = now(), wantsFile = true;
        cabReady = is("SlowCab") ? now() + 0.3 : 0;
        if (!is("Picky") || rate == 48000) become(next);
        return true;
    }

    void select(int number) {
        if (is("Stuck") || (is("Guarded") && now() < loadedAt + 2)) return;
        if (is("Blank")) return void(slot = number);
        if (number == sound.program && !is("Reselect")) return;
        sound.program = number;
        Sound next = sound;
        (is("Sampled") ? next.cab : next.values[0]) = 0.125 * (number + 1);
        if (number == 1 && !is("Sampled")) next.values[1] = 1;
        become(next);
    }

    void process(float** in, float** out, int frames) {
        if (is("FirstBlock") && !processed) sound = {};
        processed = true;
        if (waiting && now() >= due) sound = *waiting, waiting.reset();
        played = sound;
        if (is("Threaded") && wantsFile) readFile();
        const double cab = is("Threaded") ? file.load() : now() < cabReady ? 1 : sound.cab;
        for (int channel : {0, 1})
            for (int frame = 0; frame < frames; ++frame) out[channel][frame] = in[channel][frame] * sound.values[channel] * cab;
    }

    const std::string name;
    Sound own;
    Sound& sound;
    int slot = 0; // the program's number, where no state holds it

private:
    void readFile() {
        if (loader.joinable()) loader.join();
        wantsFile = false;
        loader = std::thread([this, cab = sound.cab] { std::this_thread::sleep_for(std::chrono::milliseconds(20)), file = cab; });
    }

    void become(const Sound& next) {
        due = now() + (is("LateStamp") ? 0.05 : is("Background") ? 1.5 : 0);
        if (is("LateStamp") || is("Background") || is("Copycat") || is("SingleCopycat")) waiting = std::make_unique<Sound>(next);
        else sound = next;
    }

    static inline Sound shared;
    static inline int alive = 0;
    Sound played;
    std::unique_ptr<Sound> waiting;
    std::thread loader;
    std::atomic<double> file{1};
    double rate = 48000, due = 0, cabReady = 0, loadedAt = -1e6;
    bool prepared = false, started = false, processed = false, wantsFile = false;
};

} // namespace hosting
