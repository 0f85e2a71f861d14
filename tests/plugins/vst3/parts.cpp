#include "parts.h"

#include <codecvt>
#include <cstring>
#include <locale>

using faults::called;

int liveObjects = 0;

namespace {

FUID idFromText(std::string bytes) {
    bytes.resize(16);
    uint32 words[4] = {};
    for (int index = 0; index < 16; ++index) words[index / 4] = words[index / 4] << 8 | uint8(bytes[index]);
    return FUID(words[0], words[1], words[2], words[3]);
}

const model::Program& selected(const Bank& bank, double value) {
    return bank.programs[model::step(value, bank.programs.size())];
}

} // namespace

FUID derivedId(const char* prefix, const std::string& vst2Id, std::string name) {
    for (char& letter : name) letter = std::tolower(letter);
    return idFromText(prefix + vst2Id + name);
}

std::string readAll(IBStream* stream) {
    // As real plugins do: from absolute 0, asking for more than there is.
    stream->seek(0, IBStream::kIBSeekSet);
    std::string text;
    char block[4096];
    for (int32 count = 0; stream->read(block, sizeof block, &count) == kResultOk && count > 0;)
        text.append(block, count);
    return text;
}

tresult writeAll(IBStream* stream, const std::string& text) {
    return stream->write(const_cast<char*>(text.data()), text.size());
}

Text16 wide(const std::string& utf8) {
    const auto text = std::wstring_convert<std::codecvt_utf8_utf16<char16_t>, char16_t>().from_bytes(utf8);
    return {text.begin(), text.end()};
}

FUID Spec::classId(bool ofController) const {
    if (!vst2Id.empty()) return derivedId(ofController ? "VSE" : "VST", vst2Id, name);
    return idFromText((ofController ? "TestC" : "TestP") + name);
}

std::vector<model::Param> Spec::allParams() const {
    auto all = params;
    for (const auto& bank : banks) {
        std::vector<std::string> names;
        for (const auto& program : bank.programs) names.push_back(program.name);
        all.push_back(model::choice(bank.id, bank.name, names));
        all.back().flags = ParameterInfo::kIsProgramChange;
        all.back().unit = bank.unit;
    }
    return all;
}

// Read-only parameters are not saved, and hidden ones belong to the controller's own state.
Values Spec::savedDefaults() const {
    auto saved = allParams();
    const auto unsaved = [](auto& param) { return param.flags & (ParameterInfo::kIsReadOnly | ParameterInfo::kIsHidden); };
    saved.erase(std::remove_if(saved.begin(), saved.end(), unsaved), saved.end());
    return model::defaults(saved);
}

Processor::Processor(const Spec& spec) : spec(spec), banks(spec.banks), values(spec.savedDefaults()) {
    ++liveObjects;
    called("processor", "create");
    if (spec.controller) setControllerClass(spec.classId(true));
}

Processor::~Processor() {
    --liveObjects;
    called("processor", "destroy");
}

tresult Processor::setIoMode(IoMode) {
    called("processor", "setIoMode");
    return kResultOk;
}

tresult Processor::initialize(FUnknown* context) {
    called("processor", "initialize");
    const tresult result = Component::initialize(context);
    if (result == kResultOk) addBuses();
    return result;
}

tresult Processor::terminate() {
    called("processor", "terminate");
    return Component::terminate();
}

tresult Processor::connect(IConnectionPoint* other) {
    called("processor", "connect");
    return Component::connect(other);
}

tresult Processor::disconnect(IConnectionPoint* other) {
    called("processor", "disconnect");
    return Component::disconnect(other);
}

tresult Processor::setActive(TBool state) {
    called("processor", "setActive", state ? "1" : "0");
    if (state && !setup.maxSamplesPerBlock) return kNotInitialized;
    active = state;
    clearSound();
    return kResultOk;
}

tresult Processor::setState(IBStream* stream) {
    called("processor", "setState");
    const std::string state = readAll(stream);
    faults::inState(state);
    return load(state) ? kResultOk : kResultFalse;
}

tresult Processor::getState(IBStream* stream) {
    called("processor", "getState");
    return writeAll(stream, save());
}

bool Processor::load(const std::string& state) {
    Values loaded = spec.savedDefaults();
    if (!model::decode(state, spec.name, loaded)) return false;
    values = loaded;
    return true;
}

void Processor::sendState(const std::string& state) {
    if (const auto message = owned(allocateMessage())) {
        message->setMessageID("state");
        message->getAttributes()->setBinary("text", state.data(), state.size());
        sendMessage(message);
    }
}

void Processor::addBus(BusList& list, const TChar* name, BusType type) {
    const int32 flags = type == kMain ? BusInfo::kDefaultActive : 0;
    list.push_back(owned<Vst::Bus>(new AudioBus(name, type, flags, SpeakerArr::kStereo)));
}

void Processor::addBuses() {
    addBus(audioInputs, STR16("In"));
    addBus(audioOutputs, STR16("Out"));
}

tresult Processor::getRoutingInfo(RoutingInfo& in, RoutingInfo& out) {
    if (in.busIndex != 0 || getBusCount(in.mediaType, kInput) == 0) return kResultFalse;
    out = {kAudio, 0, -1};
    return kResultOk;
}

tresult Processor::setBusArrangements(SpeakerArrangement* ins, int32 inCount, SpeakerArrangement* outs, int32 outCount) {
    called("processor", "setBusArrangements");
    const auto stereo = [](SpeakerArrangement each) { return each == SpeakerArr::kStereo; };
    return std::all_of(ins, ins + inCount, stereo) && std::all_of(outs, outs + outCount, stereo) ? kResultOk : kResultFalse;
}

tresult Processor::activateBus(MediaType media, BusDirection direction, int32 index, TBool state) {
    called("processor", "activateBus");
    return Component::activateBus(media, direction, index, state);
}

tresult Processor::getBusArrangement(BusDirection direction, int32 index, SpeakerArrangement& arrangement) {
    if (index < 0 || index >= getBusCount(kAudio, direction)) return kInvalidArgument;
    arrangement = SpeakerArr::kStereo;
    return kResultOk;
}

tresult Processor::canProcessSampleSize(int32 size) { return size == kSample32 ? kResultTrue : kResultFalse; }

tresult Processor::setupProcessing(ProcessSetup& wanted) {
    called("processor", "setupProcessing");
    if (active || wanted.symbolicSampleSize != kSample32) return kResultFalse;
    setup = wanted;
    return kResultOk;
}

tresult Processor::setProcessing(TBool state) {
    called("processor", "setProcessing", state ? "1" : "0");
    return kResultOk;
}

void Processor::change(ParamID id, double value) {
    if (values.count(id)) values[id] = value;
    for (const auto& bank : banks)
        if (bank.id == id)
            for (const auto& [each, stored] : selected(bank, value).values) values[each] = stored;
}

tresult Processor::process(ProcessData& data) {
    called("processor", "process");
    if (!active || data.numSamples > setup.maxSamplesPerBlock) return kNotInitialized;

    std::multimap<int32, std::pair<ParamID, double>> points;
    for (int32 index = 0; data.inputParameterChanges && index < data.inputParameterChanges->getParameterCount(); ++index) {
        IParamValueQueue* queue = data.inputParameterChanges->getParameterData(index);
        for (int32 point = 0, offset = 0; queue && point < queue->getPointCount(); ++point)
            if (ParamValue value; queue->getPoint(point, offset, value) == kResultOk)
                points.insert({offset, {queue->getParameterId(), value}});
    }
    std::multimap<int32, Event> events;
    for (int32 index = 0; data.inputEvents && eventInputs.size() && index < data.inputEvents->getEventCount(); ++index)
        if (Event event; eventInputs[0]->isActive() && data.inputEvents->getEvent(index, event) == kResultOk)
            events.insert({event.sampleOffset, event});

    const auto catchUp = [&](int32 frame) {
        for (; !points.empty() && points.begin()->first <= frame; points.erase(points.begin()))
            change(points.begin()->second.first, points.begin()->second.second);
        for (; !events.empty() && events.begin()->first <= frame; events.erase(events.begin()))
            play(events.begin()->second);
    };
    // A bus that the host did not activate is silent.
    const auto input = [&](int32 bus, int channel, int32 frame) -> double {
        const bool fed = bus < data.numInputs && bus < int32(audioInputs.size()) && audioInputs[bus]->isActive();
        return fed && channel < data.inputs[bus].numChannels ? data.inputs[bus].channelBuffers32[channel][frame] : 0;
    };
    for (int32 frame = 0; data.numOutputs && frame < data.numSamples; ++frame) {
        catchUp(frame);
        for (int channel = 0; channel < std::min<int32>(2, data.outputs[0].numChannels); ++channel) {
            const double out = sound(channel, input(0, channel, frame), input(1, channel, frame));
            data.outputs[0].channelBuffers32[channel][frame] = audioOutputs[0]->isActive() ? out : 0;
        }
    }
    if (data.numSamples == 0) catchUp(0);
    return kResultOk;
}

Controller::Controller(const Spec& spec) : spec(spec), banks(spec.banks) {
    ++liveObjects;
    called("controller", "create");
}

Controller::~Controller() {
    --liveObjects;
    called("controller", "destroy");
}

tresult Controller::queryInterface(const TUID iid, void** object) {
    // Only a controller that has units owns up to IUnitInfo.
    return units.empty() ? EditController::queryInterface(iid, object) : EditControllerEx1::queryInterface(iid, object);
}

tresult Controller::initialize(FUnknown* context) {
    called("controller", "initialize");
    if (const tresult result = EditControllerEx1::initialize(context); result != kResultOk) return result;
    for (const auto& param : spec.allParams()) {
        const auto title = wide(param.title), label = wide(param.units);
        if (param.choices.empty()) {
            auto* range = new RangeParameter(title.c_str(), param.id, label.c_str(), param.low, param.high,
                                             param.initial, 0, param.flags, param.unit);
            range->setPrecision(2);
            parameters.addParameter(range);
            continue;
        }
        auto* list = new StringListParameter(title.c_str(), param.id, nullptr, param.flags | ParameterInfo::kIsList, param.unit);
        for (const auto& name : param.choices) list->appendString(wide(name).c_str());
        parameters.addParameter(list);
    }
    return kResultOk;
}

tresult Controller::terminate() {
    called("controller", "terminate");
    return EditControllerEx1::terminate();
}

tresult Controller::connect(IConnectionPoint* other) {
    called("controller", "connect");
    return EditControllerEx1::connect(other);
}

tresult Controller::disconnect(IConnectionPoint* other) {
    called("controller", "disconnect");
    return EditControllerEx1::disconnect(other);
}

tresult Controller::notify(IMessage* message) {
    const void* text;
    uint32 size;
    if (std::strcmp(message->getMessageID(), "state") || message->getAttributes()->getBinary("text", text, size) != kResultOk)
        return kResultFalse;
    Controller::load({static_cast<const char*>(text), size});
    announce();
    return kResultOk;
}

tresult Controller::setComponentHandler(IComponentHandler* handler) {
    called("controller", "setComponentHandler", handler ? "1" : "0");
    return EditControllerEx1::setComponentHandler(handler);
}

tresult Controller::setComponentState(IBStream* stream) {
    called("controller", "setComponentState");
    return load(readAll(stream)) ? kResultOk : kResultFalse;
}

tresult Controller::setParamNormalized(ParamID id, ParamValue value) {
    const tresult result = EditControllerEx1::setParamNormalized(id, value);
    for (const auto& bank : banks) {
        if (bank.id != id) continue;
        show(selected(bank, value).values);
        announce();
    }
    return result;
}

bool Controller::load(const std::string& state) {
    Values loaded = spec.savedDefaults();
    if (!model::decode(state, spec.name, loaded)) return false;
    show(loaded);
    return true;
}

Values Controller::current() {
    Values values = spec.savedDefaults();
    for (auto& [id, value] : values) value = getParamNormalized(id);
    return values;
}

void Controller::show(const Values& values) {
    for (const auto& [id, value] : values) EditControllerEx1::setParamNormalized(id, value);
}

void Controller::announce() {
    if (componentHandler) componentHandler->restartComponent(kParamValuesChanged);
}
