"""How `--help` groups commands and options, and its examples."""

JOBS = {
    "Move presets": ("convert",),
    "Find presets": ("index", "search", "browse", "duplicates", "locations"),
    "Look into preset files": ("info", "check", "diff", "tag"),
    "Work with a plugin": (
        "plugins",
        "inspect",
        "capture",
        "export",
        "render",
        "edit",
        "screenshot",
    ),
    "Set up your terminal": ("completion",),
}

# In the order shown. Options that are in no group come first, under "Options".
PURPOSES = {
    "What to write, and where": (
        "--output --install --install-snapshot --to --what --flat --name --tag --scale --force "
        "--dry-run"
    ),
    "Name the new plugin": "--class-id --like --map --au-id",
    "Check with the plugin": "--plugin --from-plugin --verify --resave",
    "Choose the sound": "--preset --program --set --set-normalized --unit --slot",
    "What to play": "--midi --mpe --input --sidechain --tempo",
    "The recording": "--duration --tail --sample-rate --bits --bus --block-size",
    "Load the plugin": "--class --format --timeout --settle --editor",
    "Read unusual files": "--from --au-key --encoding",
    "What to show": "--all --limit --count-by --paths --null --verbose --report --json",
    "Other options": "--app --db --jobs --version --help",
}

# A command's own groups, for options that mean something else there.
OWN_PURPOSES = {
    "index": {"What to index": "--projects --forget --unreadable --app --encoding --dry-run"},
    "browse": {
        "The page": "--no-open --port",
        "Previews": "--allow-plugins --cache-size --timeout --settle --editor",
    },
    "check": {"What to check": "--plugin --strict"},
    "diff": {"How to compare": "--plugin --exit-code"},
    "tag": {"Change tags": "--set --unset --force --dry-run"},
    "plugins": {"Scan": "--scan --rescan --timeout --dry-run"},
}

# What each does, and what follows `vstpreset`. Double quotes work in every shell.
EXAMPLES = {
    "vstpreset": {
        "Turn VST2 presets into VST3 presets, and put them where your DAW looks": (
            'convert "Old Presets" --plugin auto --install'
        ),
        "Find your presets": "index",
        "Search them and listen in your web browser": "browse",
        "See the options and examples of a command": "convert --help",
    },
    "convert": {
        "Convert a folder of VST2 presets, and check each in the VST3 plugin": (
            'convert "Old Presets" -o "New Presets" --plugin auto'
        ),
        "Also compare the sound of the old and the new plugin": (
            "convert Old -o New --plugin auto --from-plugin auto --verify audio"
        ),
        "Convert without the plugin, from an example that it saved": (
            "convert Bank.fxb -o New --like Example.vstpreset"
        ),
        "Take the presets out of a DAW project": "convert Song.rpp -o Presets --to native",
    },
    "index": {
        "Index the standard folders, or bring the index up to date": "index",
        "Add a folder, with the presets inside its DAW projects": 'index "My Songs" --projects',
    },
    "search": {
        "Find basses, but no sub basses": "search bass -sub",
        "Find one plugin's pads": "search plugin:surge pad",
        "Count each plugin's presets": "search --count-by plugin",
    },
    "browse": {"Open all your presets": "browse", "Start with a search": "browse warm pad"},
    "duplicates": {
        "Compare all your presets": "duplicates",
        "Compare only one plugin's presets": "duplicates plugin:surge",
    },
    "locations": {"See the folders, and how many presets each holds": "locations"},
    "info": {
        "See which plugin a preset is for": "info Lead.fxp",
        "See its parameter values too": "info Lead.vstpreset --plugin auto",
    },
    "check": {
        "Look for damaged files in a folder": 'check "My Presets"',
        "Also try each preset in its plugin": 'check "My Presets" --plugin auto',
    },
    "diff": {
        "Compare two files": "diff Lead.fxp Lead.vstpreset",
        "See which parameters differ": "diff Old.vstpreset New.vstpreset --plugin auto",
    },
    "tag": {
        "Show a preset's tags": "tag Lead.vstpreset",
        "Tag a whole folder": "tag Basses --set MusicalInstrument=Bass",
    },
    "plugins": {
        "List what is installed": "plugins",
        "Scan the plugins that are new": "plugins --scan",
    },
    "inspect": {
        "See a plugin's parameters": "inspect ZamComp",
        "See the values that a preset gives them": "inspect ZamComp --preset Drums.vstpreset",
    },
    "capture": {
        "Make a preset with one parameter changed": (
            'capture ZamComp -o Drums.vstpreset --set "Threshold=-18 dB"'
        ),
        "Save one factory program": "capture ZamComp -o Snare.vstpreset --program PoppySnare",
    },
    "export": {
        "Save the factory programs in a folder": "export ZamComp -o Factory",
        "Put them where DAWs look": "export ZamComp --install",
    },
    "render": {
        "Hear a preset in its plugin": "render Lead.vstpreset -o Lead.wav",
        "Hear an effect on your own audio": (
            "render ZamComp --preset Drums.vstpreset --input Dry.wav -o Wet.wav"
        ),
        "Play a MIDI file with an instrument": "render amsynth --midi Song.mid -o Song.wav",
    },
    "edit": {
        "Make a new preset": "edit ZamComp -o New.vstpreset",
        "Start from one that you have": "edit Old.vstpreset -o New.vstpreset",
        "Change a preset in place": "edit Lead.vstpreset -o Lead.vstpreset --force",
    },
    "screenshot": {
        "Take a picture of a preset": "screenshot ZamComp --preset Drums.vstpreset -o Drums.png"
    },
    "completion": {
        "bash (on macOS, use ~/.bash_profile)": "completion bash >> ~/.bashrc",
        "zsh, which is the usual shell on macOS": "completion zsh >> ~/.zshrc",
        "fish": "completion fish >> ~/.config/fish/config.fish",
        "PowerShell (first run `New-Item -Force -Type Directory (Split-Path $PROFILE)`)": (
            "completion powershell | Add-Content $PROFILE"
        ),
    },
}
