// The parts of Steinberg's SDK that the reader and the VST3 test plugins link, as one object.
#include <base/source/baseiids.cpp>
#include <base/source/fbuffer.cpp>
#include <base/source/fdebug.cpp>
#include <base/source/fobject.cpp>
#include <base/source/fstreamer.cpp>
#include <base/source/fstring.cpp>
#include <base/source/updatehandler.cpp>
#include <base/thread/source/flock.cpp>
#include <pluginterfaces/base/conststringtable.cpp>
#include <pluginterfaces/base/coreiids.cpp>
#include <pluginterfaces/base/funknown.cpp>
#include <pluginterfaces/base/ustring.cpp>
#include <public.sdk/source/common/memorystream.cpp>
#include <public.sdk/source/common/pluginview.cpp>
#include <public.sdk/source/vst/vstbus.cpp>
#include <public.sdk/source/vst/vstcomponent.cpp>
#include <public.sdk/source/vst/vstcomponentbase.cpp>
#include <public.sdk/source/vst/vsteditcontroller.cpp>
#include <public.sdk/source/vst/vstinitiids.cpp>
#include <public.sdk/source/vst/vstparameters.cpp>
#include <public.sdk/source/vst/vstpresetfile.cpp>

namespace Steinberg {
DEF_CLASS_IID(IPlugView)
#if SMTG_OS_LINUX
DEF_CLASS_IID(Linux::IRunLoop)
DEF_CLASS_IID(Linux::ITimerHandler)
#endif
} // namespace Steinberg
