// The VST3 editions of all the products, in one module.
#include "vst3/parts.h"

#include "edition.h"

using revisions::Engine;
using revisions::products;

namespace {

const revisions::Edition& editionOf(const Spec& spec) {
    const auto isNamed = [&](const auto& product) { return product.name == spec.name; };
    return std::find_if(products().begin(), products().end(), isNamed)->vst3;
}

class RevisedProcessor : public Processor {
public:
    explicit RevisedProcessor(const Spec& spec) : Processor(spec), engine(editionOf(spec)) {}

private:
    bool load(const std::string& state) override { return engine.load(state); }
    std::string save() override { return engine.save(); }
    void change(ParamID id, double value) override { engine.set(id, value); }
    double sound(int channel, double in, double side) override { return engine.sound(channel, in); }

    Engine engine;
};

class RevisedController : public Controller {
public:
    explicit RevisedController(const Spec& spec) : Controller(spec), engine(editionOf(spec)) {}

    ParamValue PLUGIN_API getParamNormalized(ParamID id) override { return engine.values.at(id); }
    tresult PLUGIN_API setParamNormalized(ParamID id, ParamValue value) override { return engine.set(id, value), kResultOk; }
    tresult PLUGIN_API getParamValueByString(ParamID, TChar*, ParamValue&) override { return kNotImplemented; }

    ParamValue PLUGIN_API normalizedParamToPlain(ParamID id, ParamValue value) override {
        return setting(id).choices.empty() ? setting(id).amount(value) : setting(id).step(value);
    }

    tresult PLUGIN_API getParamStringByValue(ParamID id, ParamValue value, String128 out) override {
        const Text16 text = wide(engine.text(id, value));
        std::copy_n(text.c_str(), text.size() + 1, out);
        return kResultOk;
    }

private:
    bool load(const std::string& state) override { return engine.load(state); }
    const revisions::Setting& setting(ParamID id) const { return engine.edition.settings.at(id); }

    Engine engine;
};

Contents allClasses() {
    Contents all;
    for (const auto& product : products()) {
        if (!product.hasVst3) continue;
        std::vector<model::Param> params;
        for (const auto& each : product.vst3.settings) {
            const double initial = each.low + each.initial * (each.high - each.low);
            params.push_back({uint32_t(params.size()), each.name, each.units, each.low, each.high, initial, each.choices});
        }
        all.classes.push_back({product.name, make<RevisedProcessor>, make<RevisedController>, params, product.vst2Id});
    }
    return all;
}

} // namespace

const Contents& contents() {
    static const Contents all = allClasses();
    return all;
}
