// An echo on JUCE's wrappers. Its tap pattern is audible state that no parameter shows.
#include <juce_audio_processors/juce_audio_processors.h>

using namespace juce;

namespace {

struct Program {
    const char* name;
    float gain;
    int shape;
    bool invert;
    int spacing;
    const char* taps;
};

const Program programs[] = {
    {"Init", 0, 0, false, 8, "0.5 0.25"},
    {"Slap", -6, 1, false, 16, "0.8"},
    {"Comb", -12, 0, true, 1, "0.7 -0.6 0.5 -0.4"},
    {"Crush", 6, 2, true, 3, "0.1 0.2 0.3"},
};

class Echo : public AudioProcessor {
public:
    Echo()
        : AudioProcessor(BusesProperties()
                             .withInput("In", AudioChannelSet::stereo())
                             .withOutput("Out", AudioChannelSet::stereo())) {
        addParameter(gain = new AudioParameterFloat("gain", "Gain", {-24.f, 12.f}, 0.f, "dB"));
        addParameter(shape = new AudioParameterChoice("shape", "Shape", {"Clean", "Soft", "Hard"}, 0));
        addParameter(invert = new AudioParameterBool("invert", "Invert", false));
        addParameter(spacing = new AudioParameterInt("spacing", "Spacing", 1, 16, 8));
        setTaps(programs[0].taps);
    }

    const String getName() const override { return JucePlugin_Name; }
    bool acceptsMidi() const override { return false; }
    bool producesMidi() const override { return false; }
    bool hasEditor() const override { return false; }
    AudioProcessorEditor* createEditor() override { return nullptr; }
    double getTailLengthSeconds() const override { return 0.05; }
    void prepareToPlay(double, int) override { zeromem(history, sizeof history); }
    void releaseResources() override {}

    bool isBusesLayoutSupported(const BusesLayout& layout) const override {
        return layout.getMainInputChannels() == 2 && layout.getMainOutputChannels() == 2;
    }

    void processBlock(AudioBuffer<float>& buffer, MidiBuffer&) override {
        const float level = Decibels::decibelsToGain(gain->get()) * (invert->get() ? -1 : 1);
        const unsigned step = 16 * spacing->get();
        for (int frame = 0; frame < buffer.getNumSamples(); ++frame, ++position) {
            for (int channel = 0; channel < 2; ++channel) {
                float sum = history[channel][position % historySize] = buffer.getSample(channel, frame);
                for (int tap = 0; tap < taps.size(); ++tap)
                    sum += taps[tap] * history[channel][(position - (tap + 1) * step) % historySize];
                buffer.setSample(channel, frame, level * shaped(sum));
            }
        }
    }

    int getNumPrograms() override { return numElementsInArray(programs); }
    int getCurrentProgram() override { return current; }
    void changeProgramName(int, const String&) override {}

    const String getProgramName(int index) override {
        return isPositiveAndBelow(index, getNumPrograms()) ? programs[index].name : "";
    }

    void setCurrentProgram(int index) override {
        if (!isPositiveAndBelow(index, getNumPrograms())) return;
        current = index;
        apply(programs[index]);
    }

    void getStateInformation(MemoryBlock& block) override {
        XmlElement xml("JuceEcho");
        xml.setAttribute("program", current);
        xml.setAttribute("gain", gain->get());
        xml.setAttribute("shape", shape->getIndex());
        xml.setAttribute("invert", int(invert->get()));
        xml.setAttribute("spacing", spacing->get());
        xml.setAttribute("taps", tapsText);
        copyXmlToBinary(xml, block);
    }

    void setStateInformation(const void* data, int size) override {
        const auto xml = getXmlFromBinary(data, size);
        if (!xml || !xml->hasTagName("JuceEcho")) return;
        current = jlimit(0, getNumPrograms() - 1, xml->getIntAttribute("program"));
        const String text = xml->getStringAttribute("taps");
        apply({"", float(xml->getDoubleAttribute("gain")), xml->getIntAttribute("shape"),
               xml->getBoolAttribute("invert"), xml->getIntAttribute("spacing", 8), text.toRawUTF8()});
    }

private:
    static constexpr unsigned historySize = 4096;
    static constexpr int maxTaps = 8;

    float shaped(float sample) const {
        if (shape->getIndex() == 1) return std::tanh(2 * sample);
        return shape->getIndex() == 2 ? jlimit(-0.2f, 0.2f, sample) : sample;
    }

    void apply(const Program& program) {
        *gain = program.gain;
        *shape = program.shape;
        *invert = program.invert;
        *spacing = program.spacing;
        setTaps(program.taps);
    }

    void setTaps(const String& text) {
        const ScopedLock lock(getCallbackLock());
        tapsText = text;
        taps.clear();
        for (const auto& word : StringArray::fromTokens(text, false))
            if (taps.size() < maxTaps) taps.add(word.getFloatValue());
    }

    AudioParameterFloat* gain;
    AudioParameterChoice* shape;
    AudioParameterBool* invert;
    AudioParameterInt* spacing;
    String tapsText;
    Array<float> taps;
    float history[2][historySize] = {};
    unsigned position = 0;
    int current = 0;
};

} // namespace

AudioProcessor* JUCE_CALLTYPE createPluginFilter() { return new Echo; }
