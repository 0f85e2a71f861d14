// The classes whose state does not land when setState returns.
#include <pluginterfaces/gui/iplugview.h>

#include <optional>

#include "parts.h"

namespace {

struct LateProcessor : Processor {
    using Processor::Processor;

    bool load(const std::string& state) override {
        if (Values ignored; !model::decode(state, spec.name, ignored)) return false;
        pending = state;
        return true;
    }

    void land() {
        if (pending) Processor::load(*pending);
        pending.reset();
    }

    std::optional<std::string> pending;
};

struct Deferred : LateProcessor {
    using LateProcessor::LateProcessor;

    tresult PLUGIN_API process(ProcessData& data) override {
        if (active && data.numSamples > 0) land();
        return Processor::process(data);
    }
};

// A sampler: the state lands some time later, whatever the host does meanwhile.
struct Slow : LateProcessor {
    using LateProcessor::LateProcessor;
    using Clock = std::chrono::steady_clock;

    bool load(const std::string& state) override {
        landIfDue();
        due = Clock::now() + std::chrono::milliseconds(300);
        return LateProcessor::load(state);
    }

    void landIfDue() {
        if (Clock::now() >= due) land();
    }

    std::string save() override { return landIfDue(), Processor::save(); }
    tresult PLUGIN_API process(ProcessData& data) override { return landIfDue(), Processor::process(data); }

    Clock::time_point due;
};

constexpr int timerMilliseconds = 20;

struct TimedProcessor : LateProcessor {
    using LateProcessor::LateProcessor;
    virtual void start() = 0;
    virtual void stop() = 0;

    bool load(const std::string& state) override {
        if (!LateProcessor::load(state)) return false;
        stop();
        start();
        return true;
    }

    void fire() {
        faults::called("processor", "onTimer");
        stop();
        land();
        sendState(save());
    }

    tresult PLUGIN_API terminate() override { return stop(), Processor::terminate(); }
};

#ifdef _WIN32
struct Timed : TimedProcessor {
    using TimedProcessor::TimedProcessor;

    void start() override {
        timer = SetTimer(nullptr, 0, timerMilliseconds, onTimer);
        waiting[timer] = this;
    }

    void stop() override {
        if (waiting.erase(timer)) KillTimer(nullptr, timer);
        timer = 0;
    }

    static void CALLBACK onTimer(HWND, UINT, UINT_PTR id, DWORD) {
        if (waiting.count(id)) waiting[id]->fire();
    }

    static inline std::map<UINT_PTR, Timed*> waiting;
    UINT_PTR timer = 0;
};
#else
struct Timed : TimedProcessor, Linux::ITimerHandler {
    using TimedProcessor::TimedProcessor;

    void start() override {
        loop = FUnknownPtr<Linux::IRunLoop>(hostContext);
        if (!loop) loop = FUnknownPtr<Linux::IRunLoop>(factoryContext);
        if (loop) loop->registerTimer(this, timerMilliseconds);
    }

    void stop() override {
        if (loop) loop->unregisterTimer(this);
        loop = nullptr;
    }

    void PLUGIN_API onTimer() override { fire(); }
    ALSO_IMPLEMENTS(Linux::ITimerHandler, Processor)

    IPtr<Linux::IRunLoop> loop;
};
#endif

struct WaitingController : Controller {
    using Controller::Controller;
    bool load(const std::string&) override { return true; }
};

} // namespace

std::vector<Spec> lateSpecs() {
    return {{"Deferred", make<Deferred>, make<Controller>},
            {"Timed", make<Timed>, make<WaitingController>},
            {"Slow", make<Slow>, make<Controller>}};
}
