// An older module, whose classes Suite declares that it replaces.
#include "parts.h"

const Contents& contents() {
    static const Contents all{
        {{"Legacy", make<Processor>, make<Controller>}, {"Ancestor", make<Processor>, make<Controller>}}, "", true};
    return all;
}
