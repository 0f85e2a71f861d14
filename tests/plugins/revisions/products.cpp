// Products whose VST3 is not quite their VST2. README.md says what each stands for.
#include "edition.h"

namespace revisions {
namespace {

using Settings = std::vector<Setting>;

// A setting in the VST2 and in the VST3.
using Changes = std::vector<std::pair<Setting, Setting>>;

Product changed(std::string name, std::string id, const Changes& changes, State old, State now, int habits = 0) {
    Product product{name, id, {{}, old, habits}, {{}, now, habits}};
    for (const auto& [before, after] : changes) {
        product.vst2.settings.push_back(before);
        product.vst3.settings.push_back(after);
    }
    return product;
}

std::string withPrefix(double hertz) { return hertz < 1000 ? printed("%.1f Hz", hertz) : printed("%.3f kHz", hertz / 1000); }
std::string inSeconds(double milliseconds) { return printed("%.3f", milliseconds / 1000); }
std::string inPercent(double share) { return printed("%.1f", 100 * share); }
std::string inDecibels(double factor) { return factor > 0 ? printed("%.2f", 20 * std::log10(factor)) : "-inf"; }
std::string fromOne(double number) { return printed("%.0f", number + 1); }
std::string halved(double amount) { return printed("%.2f", amount / 2); }
std::string outOfTen(double percent) { return printed("%.2f", percent / 10); }

std::string withComma(double amount) {
    std::string text = printed("%.3f", amount);
    return text.replace(text.find('.'), 1, ",");
}

Words counted(const char* format, int first, int count) {
    Words words;
    for (int number = first; number < first + count; ++number) words.push_back(printed(format, number));
    return words;
}

Words noteNames(int firstOctave, int count) {
    const Words letters{"C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"};
    Words names;
    for (int note = 0; note < count; ++note) names.push_back(letters[note % 12] + std::to_string(firstOctave + note / 12));
    return names;
}

Setting percent(std::string name, double initial = 0.5) { return {name, "%", 0, 100, initial}; }

Settings bands(int count) {
    Settings all;
    for (const auto& name : counted("Band %.0f", 1, count)) all.push_back({name, "dB", -12, 12});
    return all;
}

// A position means something else than it did.
Changes newRanges() {
    const Setting cutoff{"Cutoff", "Hz", 20, 20000};
    return {
        {{"Ratio", "", 1, 10}, {"Ratio", "", 1, 20}},
        {cutoff.logarithmic(), Setting{"Cutoff", "Hz", 10, 20000}.logarithmic()},
        {Setting{"Taper", "Hz", 20, 2000}, Setting{"Taper", "Hz", 20, 2000}.logarithmic()},
        {Setting{"Tone", "", 20, 10000}.shown(withPrefix), Setting{"Tone", "", 20, 20000}.shown(withPrefix)},
        {{"Time", "ms", 0, 1000}, Setting{"Time", "s", 0, 4000}.shown(inSeconds)},
        {{"Hold", "ms", 0, 2000, 0.1}, {"Hold", "ms", 0, 1000}},
        {Setting{"Level", "dB", 0, 2}.shown(inDecibels), Setting{"Level", "dB", 0, 4}.shown(inDecibels)},
        {{"Width", "", 0, 1}, {"Width", "", 0, 2}},
        {{"Pitch", "semi", -12, 12}, {"Pitch", "st", -24, 24}},
    };
}

Changes newChoices() {
    const Setting curve = choice("Curve", {"Exponential", "Linear", "Logarithmic"});
    return {
        {choice("Wave", {"Sine", "Saw", "Square"}), choice("Wave", {"Sine", "Saw", "Square", "Noise", "Pulse"})},
        {choice("Type", {"LP", "HP", "BP"}), choice("Type", {"LP", "BP", "HP"})},
        {choice("Room", {"Hall", "Plate", "Spring", "Cave"}), choice("Room", {"Hall", "Plate", "Cave"})},
        {choice("Factor", {"2", "4", "8", "1"}), choice("Factor", {"2", "8", "16", "4"})},
        {choice("Voices", counted("%.0f", 1, 8)), choice("Voices", counted("%.0f", 1, 16))},
        {curve.labelled({"Exponent", "Linear", "Logarith"}), choice("Curve", {"Exponential", "Linear", "Logarithmic", "Steps"})},
    };
}

// A position means what it did, and the displays show that.
Changes plainNotations() {
    const Setting share{"Share", "", 0, 1}, pan{"Pan", "", -1, 1, 0.75}, fader{"Fader", "", 0, 1}, boost{"Boost", "", 0, 2};
    const Setting decay{"Decay", "ms", 0, 5000}, slope{"Slope", "dB", -6, 6};
    const Setting channel = choice("Channel", counted("%.0f", 0, 16)), key = choice("Key", counted("%.0f", 0, 128));
    const Setting shape = choice("Shape", {"Sine", "Saw", "Noise"});
    const Setting filter = choice("Filter", {"Lowpass 12", "Lowpass 24", "Notch"});
    return {
        {share, share.shown(inPercent).in("%")},
        {pan, pan.shown(inPercent).in("%")},
        {fader, fader.shown(inDecibels).in("dB")},
        {boost, boost.shown(inDecibels).in("dB")},
        {decay.shown(inSeconds).in(""), decay},
        {slope.shown(withComma), slope},
        {channel, channel.labelled(counted("%.0f", 1, 16))},
        {key, key.labelled(noteNames(-1, 128))},
        {shape.labelled({"Sinus", "Säge", "Noise"}), shape},
        {filter.labelled({"Lowpass", "Lowpass", "Notch"}), filter},
    };
}

// A position means what it did, though the displays suggest otherwise.
Changes misleadingNotations() {
    const Setting drive = percent("Drive"), tap = Setting{"Tap", "", 0, 7, 0}.rounded(7);
    const Setting root = choice("Root", counted("%.0f", 0, 128)), bus = choice("Bus", counted("%.0f", 0, 4));
    return {
        {drive.shown(outOfTen).in(""), drive},
        {tap, tap.shown(fromOne)},
        {root.labelled(noteNames(-2, 128)), root.labelled(noteNames(-1, 128))},
        {bus.labelled(counted("Bus %.0f", 0, 4)), bus.labelled(counted("Bus %.0f", 1, 4))},
    };
}

// The choices changed, and so did all their names.
Changes newWords() {
    const Setting type = choice("Type", {"LP", "HP", "BP"}), wave = choice("Wave", {"Sin", "Saw", "Sqr"});
    return {
        {type, choice("Type", {"LP", "BP", "HP"}).labelled({"Low", "Band", "High"})},
        {wave, choice("Wave", {"Sin", "Saw", "Sqr", "Tri"}).labelled({"Sine", "Ramp", "Square", "Triangle"})},
    };
}

// Habits of real plugins that have misled a proof.
std::vector<Product> habits() {
    const Setting gain{"Gain", "dB", -24, 12}, mix = percent("Mix", 0.75), depth = percent("Depth", 0.3);
    const auto button = [](const char* name) { return choice(name, {"Off", "On"}); };
    const Setting bypass = button("Bypass").asBypass(), type = choice("Type", {"LP", "HP", "BP"});
    const Settings usual{gain, mix}, three{gain, mix, depth};
    const auto besides = [&](Setting more) { return Settings{gain, mix, more}; };
    const State none = State::none, meanings = State::meanings, positions = State::positions;
    const auto both = [&](const char* name, const char* id, Settings settings, int64_t habits, const char* heading = "v1") {
        return Product{name, id, {settings, meanings, habits}, {settings, meanings, habits, heading}};
    };
    const auto port = [&](const char* name, const char* id, Settings old, Settings now, int64_t habits = 0) {
        return Product{name, id, {old, none}, {now, State::onlyVst2Bank, habits, id}};
    };
    const Setting signedDepth = Setting{"Depth", "%", -100, 100, 0.3}, lfo = percent("LFO Out").silent().unsaved();
    const Setting amount{"Amount", "", 0, 1}, slope = choice("Slope", {"Off", "Custom (dB)", "Custom (Np)"});
    const int64_t keyed = hasSidechain | mixesSidechain;
    const Settings growing{button("More"), mix, depth}, cutoff{Setting{"Cutoff", "Hz", 20, 20000}.logarithmic()};
    return {
        both("Trimmed", "HTri", usual, hasTrim),
        {"Lossy", "HLos", {usual, meanings, hasTrim}, {usual}},
        {"FirstStart", "HFir", {usual, meanings, hasTrim | restarts}, {usual, meanings, restarts}},
        {"SlowCab", "HSlo", {usual, meanings, hasTrim | slowTrim}, {usual, meanings, slowTrim}},
        {"Leftovers", "HLef", {usual, meanings, hasTrim}, {usual, meanings, hasTrim | leftovers}},
        {"SlowerCab", "HSlr", {usual, meanings, hasTrim | slowerTrim}, {usual}},
        both("SlowKept", "HSlK", usual, hasTrim | slowTrim),
        {"FourOuts", "HFou", {usual, meanings, hasTrim | trimOutputs}, {usual}},
        {"Keyed", "HKey", {usual, meanings, keyed | hasTrim}, {usual, meanings, keyed}},
        {"Unkeyed", "HUnk", {besides(depth.silent()), meanings, keyed}, {usual, meanings, hasSidechain}},
        {"Converts", "HCon", {besides(amount)}, {besides(Setting{"Amount", "", 0, 2, 0.25}.shown(halved)), meanings, readsV1 | resets, "v2"}},
        {"Bypassed", "HByp", {usual, meanings, hasTrim}, {besides(bypass.unsaved()), meanings, hasTrim | endsInBypass}},
        {"Cached", "HCac", {usual}, {usual, meanings, staleValues}},
        {"CachedBypass", "HCaB", {usual, meanings, hasTrim}, {besides(bypass.unsaved()), meanings, hasTrim | endsInBypass | staleValues}},
        {"CachedAnew", "HCaN", {usual}, {usual, meanings, staleValues | countsSaves, "v2"}},
        {"OldProxies", "HPro", {usual}, {usual, meanings, hasProxies, "v2"}},
        both("Dice", "HDic", besides(button("Randomize").silent().unsaved()), rollsDice, "v2"),
        both("Macro", "HMac", besides(percent("Macro").silent()), hasMacro, "v2"),
        both("LateStamp", "HLat", usual, landsLate),
        both("Growing", "HGro", growing, grows, "v2"),
        {"GrowingLossy", "HGrL", {growing, meanings, grows}, {{growing[0], mix, depth.renamed("depth")}, meanings, grows}},
        both("Brittle", "HBri", three, diesAtEnds),
        both("Inaudible", "HIna", besides(depth.silent()), 0),

        both("Preference", "HPre", besides(button("Tooltips").silent().unsaved().manual()), hasPreference, "v2"),
        both("OpenPreference", "HOPr", besides(percent("Zoom").silent().unsaved()), hasPreference),
        both("Audition", "HAud", besides(button("Audition").unsaved()), 0, "v2"),
        both("LfoOut", "HLfo", besides(lfo), showsLfo | showsLive, "v2"),
        {"OwnBypass", "HOwn", {besides(button("Bypass"))}, {{gain, mix, button("Bypass"), bypass.unsaved()}, meanings, 0, "v2"}},
        {"BothBypasses", "HBoB", {besides(button("Bypass"))}, {{gain, mix, button("Bypass"), bypass.unsaved()}, meanings, readsUnsaved, "v2"}},
        {"NextBlock", "HNex", {usual}, {usual, meanings, nextBlock}},
        {"OwnIds", "HIds", {three, none}, {three, meanings, ownIdMap}},
        {"Curved", "HCur", {three, none}, {besides(depth.bent())}},
        both("FileKept", "HFiK", usual, hasFile),
        both("FileAnew", "HFiA", usual, hasFile, "v2"),
        {"FileDropped", "HFiD", {usual, meanings, hasFile}, {usual}},
        {"FileAndClock", "HFiC", {{}, meanings, hasFile | countsSaves}, {{}, meanings, hasFile | countsSaves}},
        {"SlowUnplayed", "HSlU", {usual, meanings, hasTrim | slowTrim}, {usual, meanings, hasTrim | mixesSidechain}},
        {"Inverted", "HInv", {usual}, {usual, meanings, inverts}},
        {"Cued", "HCue", {usual, meanings, hasTrim | cuedTrim}, {usual, meanings, hasTrim | cuedTrim}},
        {"Inserted", "HIns", {three}, {{gain, mix, button("Mono").silent(), depth.bent().renamed("Width")}, meanings, readsOldName | echoesState}},
        {"OwnText", "HOwT", {three, none}, {three, meanings, showsOwnValue}},
        {"AllDigits", "HAll", {three, positions, savesAllDigits}, {three, positions, 0, "v2"}},
        both("SlowLfo", "HSLf", besides(lfo), slowLfo | showsLive, "v2"),
        {"Hidden", "HHid", {{button("Wave"), mix}, none}, {{button("Wave"), mix}, State::vst2Bank, hidesFirst}},
        {"NoZoom", "HNoZ", {besides(percent("Zoom").silent()), none}, {usual, meanings, quieter}},
        {"GrownSwitch", "HGrS", {besides(button("Key").silent()), none}, {besides(choice("Key", {"Internal", "External", "Link"}).silent())}},
        both("Dirty", "HDir", usual, dirtyMemory),
        changed("HalfRight", "HHal", {{cutoff[0], Setting{"Cutoff", "Hz", 10, 20000}.logarithmic()}, misleadingNotations()[1]}, none, meanings),
        {"NoSettings", "HNoS", {{}, none}, {{}}},
        {"CutMenu", "HCut", {{choice("Curve", {"Flat", "ISO226-2003", "Fletcher"}).labelled({"Flat", "ISO226-", "Fletche"}), slope.silent().labelled({"Off", "Custom", "Custom"})}, none}, {{choice("Curve", {"Flat", "ISO226-2003", "Fletcher", "ISO226-2023"}), choice("Slope", {"Off", "Custom (dB)", "Custom (Np)", "Auto"}).silent()}}},

        port("Shown", "HSho", besides(signedDepth), besides(signedDepth.shown([](double amount) { return printed("%.2f", (amount + 100) / 2); }))),
        port("Swapped", "HSwa", three, {gain, mix.renamed("Depth"), depth.renamed("Mix")}),
        port("Misspelt", "HMis", {gain, mix.renamed("Velocty Sense"), type}, {gain, mix.renamed("Velocity"), type.labelled({"BP", "HP", "LP"})}),
        port("Ported", "HPor", besides(signedDepth), besides(signedDepth.shown(outOfTen)), quieter),
        {"SwappedAnew", "HSwN", {three, none}, {{gain, mix.renamed("Depth"), depth.renamed("Mix")}}},
        {"QuieterAnew", "HQui", {{cutoff[0], mix}, none}, {{Setting{"Cutoff", "Hz", 10, 20000}.logarithmic(), mix}, meanings, quieter}},
        {"Nameless", "", {}, {three, State::onlyVst2Bank, 0, "HNam"}},
        {"Tagged", "HTag", {}, {three, State::taggedFloats, resetsFloats}},
        {"OneFloat", "HOne", {{mix}, State::floats}, {{mix}, State::floats}},

        both("SlowLoad", "HSLd", bands(12), slowLoad),
        {"SlowBank", "HSBa", {bands(12), meanings, slowLoad | hasBank}, {bands(12), meanings, slowLoad}},
        both("SlowCounter", "HSCo", bands(12), slowLoad | countsLoads),
        {"SlowAnew", "HSAn", {bands(12), meanings, slowLoad}, {bands(12), positions, slowLoad, "v2"}},
    };
}

std::vector<Product> table() {
    const Setting gain{"Gain", "dB", -24, 12}, mix = percent("Mix", 0.75), drive = percent("Drive", 0.2);
    const Setting feedback = percent("Feedback", 0.2), cutoff = Setting{"Cutoff", "Hz", 20, 20000}.logarithmic();
    const Setting wider = Setting{"Cutoff", "Hz", 10, 20000}.logarithmic();
    const Setting tenfold = choice("Fast", {"Off", "On"}), rate{"Rate", "Hz", 0, 10};
    const Settings usual{gain, mix}, sized{percent("Size", 0.3), mix};
    const Settings stereo{choice("Link", {"Off", "On"}), percent("Left", 0.3), percent("Right", 0.7)};
    const Settings switched{choice("Echo", {"Off", "On"}), feedback, mix};
    const State none = State::none, meanings = State::meanings, positions = State::positions;
    return {
        {"Plain", "RPla", {usual}, {usual}},

        changed("Ranges", "RRan", newRanges(), none, meanings),
        changed("KeptAmounts", "RKep", newRanges(), meanings, meanings),
        changed("KeptPositions", "RPos", {{cutoff, wider}}, positions, positions),
        changed("NoisyRanges", "RNRa", {{cutoff, wider}, {drive.shown(outOfTen).in(""), drive}}, none, meanings, hisses),
        changed("Multiplied", "RMul", {{tenfold, tenfold}, {rate, rate}}, none, meanings, multiplies | hisses),
        changed("MultipliedWider", "RMuW", {{tenfold, tenfold}, {rate, {"Rate", "Hz", 0, 20}}}, none, meanings, multiplies),
        changed("Choices", "RCho", newChoices(), none, meanings),
        changed("Notations", "RNot", plainNotations(), none, meanings, hisses),
        changed("Misleading", "RMis", misleadingNotations(), none, meanings),
        changed("Reworded", "RRew", newWords(), none, meanings),

        {"Renamed", "RRen", {{drive, mix}, none}, {{drive.renamed("Heat"), mix}}},
        {"Replaced", "RRep", {{drive, mix}, none}, {{percent("Width"), mix}}},
        {"ReusedId", "RReu", {{drive, mix}, none}, {{percent("Width"), mix, drive.renamed("Heat")}}},
        {"Prefix", "RPre", {{feedback, mix}, none}, {{feedback.renamed("Regen"), mix, percent("Feedback Tone")}}},
        {"OnlyPrefix", "ROPr", {{feedback, mix}, none}, {{percent("Feedback Tone"), mix}}},
        {"Dropped", "RDro", {{gain, mix, Setting{"Drive", "%", 0, 100, 0}}}, {usual}},
        {"Linked", "RLin", {stereo, meanings, links}, {stereo, meanings, links, "v2"}},
        {"Rounded", "RRou", {{gain.rounded(36), mix}, none}, {{gain.rounded(36), mix}}},

        {"TimeIgnores", "RTiI", {usual}, {usual, meanings, savesTime | saysOk, "v2"}},
        {"TimeResets", "RTiR", {usual}, {usual, meanings, savesTime | resets, "v2"}},
        {"SavesIgnores", "RSaI", {usual}, {usual, meanings, countsSaves | saysOk, "v2"}},
        {"SavesResets", "RSaR", {usual}, {usual, meanings, countsSaves | resets, "v2"}},
        {"LoadsIgnores", "RLoI", {usual}, {usual, meanings, countsLoads | saysOk, "v2"}},
        {"LoadsResets", "RLoR", {usual}, {usual, meanings, countsLoads | resets, "v2"}},
        {"Counts", "RCou", {usual, meanings, countsSaves | hasTrim}, {usual, meanings, countsSaves | hasTrim}},
        {"Bare", "RBar", {{}, meanings, hasTrim}, {{}, meanings, hasTrim | saysOk}},
        {"BareCounts", "RBaC", {{}, meanings, hasTrim | countsSaves}, {{}, meanings, hasTrim | countsSaves}},
        {"Echoes", "REch", {usual, meanings, echoesState | keepsMissing}, {usual, meanings, 0, "v2"}},
        {"Switched", "RSwi", {switched, meanings, savesIfOn | keepsMissing}, {switched, meanings, 0, "v2"}},

        {"Floats", "RFlo", {bands(20)}, {bands(20), State::floats}},
        {"Untagged", "RUnt", {bands(20), State::taggedFloats}, {bands(20), State::floats}},
        {"BankReader", "RBRe", {bands(5), none}, {bands(5), State::vst2Bank}},

        {"Fragile", "RFra", {sized}, {sized, meanings, diesAtTop}},
        {"Banked", "RBan", {usual, meanings, hasBank}, {usual}},
        {"Twin", "RTwi", {usual, none}, {usual}},
        {"Stranger", "RTwi", {{{"Rate", "Hz", 0, 10}, percent("Depth")}, none}, {}, false},
    };
}

} // namespace

const std::vector<Product>& products() {
    static const auto all = [] {
        auto joined = table();
        for (const auto& product : habits()) joined.push_back(product);
        return joined;
    }();
    return all;
}

} // namespace revisions
