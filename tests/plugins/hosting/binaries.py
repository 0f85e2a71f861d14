from tests.plugins.build import STRICT, fst_headers, sdk_library, sdk_source
from tests.plugins.toolchain import HERE, Binary, Source

VST2_PLUGINS = (
    "FirstStart",
    "FirstBlock",
    "EveryStart",
    "Global",
    "Alone",
    "SlowCab",
    "LateStamp",
    "Picky",
    "Unready",
    "Programs",
    "Bank",
    "Comma",
    "Homely",
    "EarlyCab",
    "LateDisplay",
    "Coarse",
    "Ranged",
    "Unprepared",
    "Threaded",
    "Background",
    "Guarded",
    "Stuck",
    "Blank",
    "Slots",
    "Rewinds",
    "Reselect",
    "Sampled",
    "Capped",
)


def binaries(layout):
    ours, fst = HERE / "hosting", fst_headers()
    flags = (*layout.compile_flags, *STRICT, f"-isystem{fst}", "-Wno-cpp")
    vst2 = Source(ours / "vst2.cpp", flags, (fst, ours / "core.h"))
    vst3 = (sdk_library(layout), sdk_source(layout, ours / "vst3.cpp", *STRICT))

    def entry(name):
        return Source(HERE / "vst2" / "entry.cpp", (*flags, f'-DPLUGIN="{name}"'), ())

    return [
        Binary(layout.binary_in(layout.vst3("Hosting", "hosting")), vst3, layout.plugin_flags),
        *(
            Binary(layout.vst2(name, "hosting"), (vst2, entry(name)), layout.plugin_flags)
            for name in VST2_PLUGINS
        ),
    ]
