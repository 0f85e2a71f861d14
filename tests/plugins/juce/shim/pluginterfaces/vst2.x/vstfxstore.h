// The head of an .fxb file, under the field names that JUCE's VST3 wrapper uses.
#pragma once

struct fxBank {
    int chunkMagic, byteSize, fxMagic, version, fxID, fxVersion, numPrograms, currentProgram;
    char reserved[124];
    struct {
        struct {
            int size;
            char chunk[1];
        } data;
    } content;
};
