// Two interfaces that are newer than the SDK in some Debian releases.
#pragma once

#include <pluginterfaces/base/ibstream.h>
#include <pluginterfaces/vst/vsttypes.h>

namespace newer {

using namespace Steinberg;

struct IPluginCompatibility : FUnknown {
    virtual tresult PLUGIN_API getCompatibilityJSON(IBStream* stream) = 0;
    static inline const FUID iid{0x4AFD4B6A, 0x35D7C240, 0xA5C31414, 0xFB7D15E6};
};

struct IRemapParamID : FUnknown {
    virtual tresult PLUGIN_API getCompatibleParamID(const TUID oldClass, Vst::ParamID oldId, Vst::ParamID& newId) = 0;
    static inline const FUID iid{0x2B88021E, 0x6286B646, 0xB49DF76A, 0x5663061C};
};

} // namespace newer
