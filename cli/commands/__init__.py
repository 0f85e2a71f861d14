"""A module for each command. Only the one that runs is imported."""

# Each one's summary opens its help, and the docstring of its `command` says the rest.
COMMANDS = {
    "convert": "Convert presets to another format or plugin.",
    "index": "Find your presets, so that you can search them.",
    "search": "Find presets by name, plugin or tag.",
    "browse": "Search, hear and tag your presets in a web browser.",
    "duplicates": "Find presets that are copies of each other.",
    "locations": "Show the folders that are searched for presets.",
    "plugins": "List your VST3 and VST2 plugins.",
    "inspect": "Show a plugin's parameters, programs, inputs and outputs.",
    "capture": "Make a preset from the settings that you give.",
    "export": "Save each of a plugin's factory programs as a preset.",
    "render": "Hear a preset: play a plugin into a WAV file.",
    "edit": "Edit a preset in the plugin's own window.",
    "screenshot": "Save a picture of a plugin's window, showing a preset.",
    "info": "Show which plugin a preset is for, and what its file holds.",
    "check": "Check that presets are undamaged and will load.",
    "diff": "Show how two presets differ.",
    "tag": "Show or change the tags of presets.",
    "completion": "Let the Tab key complete commands, options and plugin names.",
}
