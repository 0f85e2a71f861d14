// What JUCE's project generator would define. Included ahead of every JUCE source file.
#pragma once

#define JUCE_GLOBAL_MODULE_SETTINGS_INCLUDED 1
#define JUCE_MODULE_AVAILABLE_juce_audio_plugin_client 1
#define JUCE_STANDALONE_APPLICATION 0
#define JUCE_DISPLAY_SPLASH_SCREEN 0
#define JUCE_USE_CURL 0
#define JUCE_WEB_BROWSER 0
#define JUCE_USE_XCURSOR 0
#define JUCE_USE_XINERAMA 0
#define JUCE_USE_XRANDR 0
#define JUCE_USE_XRENDER 0

#define JucePlugin_Build_VST 1
#define JucePlugin_Build_VST3 1
#define JucePlugin_Build_AU 0
#define JucePlugin_Build_AUv3 0
#define JucePlugin_Build_AAX 0
#define JucePlugin_Build_LV2 0
#define JucePlugin_Build_Standalone 0
#define JucePlugin_Build_Unity 0
#define JucePlugin_Enable_ARA 0

#define JucePlugin_Name "JuceEcho"
#define JucePlugin_Desc "JuceEcho"
#define JucePlugin_Manufacturer "vstpreset tests"
#define JucePlugin_ManufacturerWebsite ""
#define JucePlugin_ManufacturerEmail ""
#define JucePlugin_ManufacturerCode 0x56707473 // Vpts
#define JucePlugin_PluginCode 0x4a456368       // JEch
#define JucePlugin_VSTUniqueID JucePlugin_PluginCode
#define JucePlugin_Version 1.0.0
#define JucePlugin_VersionCode 0x10000
#define JucePlugin_VersionString "1.0.0"
#define JucePlugin_VSTCategory kPlugCategEffect
#define JucePlugin_Vst3Category "Fx|Delay"
#define JucePlugin_IsSynth 0
#define JucePlugin_IsMidiEffect 0
#define JucePlugin_WantsMidiInput 0
#define JucePlugin_ProducesMidiOutput 0
#define JucePlugin_EditorRequiresKeyboardFocus 0
