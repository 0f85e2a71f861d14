// A waveshaper on DPF's wrappers. Its curve is audible state that no parameter shows.
#include "DistrhoPlugin.hpp"

#include <cmath>
#include <cstdio>

START_NAMESPACE_DISTRHO

class Shaper : public Plugin {
public:
    Shaper() : Plugin(parameterCount, 0, 2) {}

protected:
    const char* getLabel() const override { return DISTRHO_PLUGIN_NAME; }
    const char* getMaker() const override { return DISTRHO_PLUGIN_BRAND; }
    const char* getLicense() const override { return "MIT"; }
    uint32_t getVersion() const override { return d_version(1, 0, 0); }
    int64_t getUniqueId() const override { return d_cconst('D', 'S', 'h', 'p'); }

    void initAudioPort(bool input, uint32_t index, AudioPort& port) override {
        port.groupId = kPortGroupStereo;
        Plugin::initAudioPort(input, index, port);
    }

    void initParameter(uint32_t index, Parameter& parameter) override {
        static const struct {
            const char *name, *symbol, *unit;
            float initial, low, high;
            uint32_t hints;
        } table[] = {
            {"Gain", "gain", "dB", 0, -24, 12, kParameterIsAutomatable},
            {"Stages", "stages", "", 1, 1, 4, kParameterIsAutomatable | kParameterIsInteger},
            {"Invert", "invert", "", 0, 0, 1, kParameterIsAutomatable | kParameterIsBoolean},
            {"Peak", "peak", "", 0, 0, 1, kParameterIsOutput},
        };
        const auto& row = table[index];
        parameter.name = row.name;
        parameter.symbol = row.symbol;
        parameter.unit = row.unit;
        parameter.ranges = ParameterRanges(row.initial, row.low, row.high);
        parameter.hints = row.hints;
    }

    void initState(uint32_t index, State& state) override {
        state.key = index == 0 ? "curve" : "label";
        state.defaultValue = index == 0 ? "1 0 0" : "Init";
    }

    float getParameterValue(uint32_t index) const override { return values[index]; }
    void setParameterValue(uint32_t index, float value) override { values[index] = value; }
    String getState(const char* key) const override { return std::strcmp(key, "curve") ? label : curve; }

    void setState(const char* key, const char* value) override {
        if (!std::strcmp(key, "label")) label = value;
        if (std::strcmp(key, "curve")) return;
        curve = value;
        terms[0] = terms[1] = terms[2] = 0;
        std::sscanf(value, "%f %f %f", &terms[0], &terms[1], &terms[2]);
    }

    void run(const float** inputs, float** outputs, uint32_t frames) override {
        const float level = std::pow(10.f, values[gain] / 20) * (values[invert] > 0.5f ? -1 : 1);
        values[peak] = 0;
        for (int channel = 0; channel < 2; ++channel) {
            for (uint32_t frame = 0; frame < frames; ++frame) {
                float x = inputs[channel][frame];
                for (long stage = 0; stage < std::lround(values[stages]); ++stage)
                    x = std::tanh(x * (terms[0] + x * (terms[1] + x * terms[2])));
                outputs[channel][frame] = level * x;
                values[peak] = std::fmax(values[peak], std::fabs(x));
            }
        }
    }

private:
    enum { gain, stages, invert, peak, parameterCount };
    float values[parameterCount] = {0, 1, 0, 0};
    float terms[3] = {1, 0, 0};
    String curve{"1 0 0"}, label{"Init"};
};

Plugin* createPlugin() { return new Shaper; }

END_NAMESPACE_DISTRHO
