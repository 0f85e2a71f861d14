// JUCE looks for the VST2 interface under this name; FST provides it.
#include <aeffect.h>
