"""`vstpreset completion`"""

import sys
from typing import Annotated

import typer

from vstpreset.system.errors import UsageError

# Each only asks `vstpreset __complete`, so it outlives upgrades and costs a new shell nothing.
# Plugins' names come back, so no script may evaluate an answer.
_SCRIPTS = {
    "bash": r"""
# Tab completion for vstpreset
_vstpreset() {
    local line word=${COMP_WORDS[COMP_CWORD]//\\/}
    COMPREPLY=()
    while IFS= read -r line; do
        line=${line%%[$'\t\r']*}
        [[ $word == [\"\']* && $line != *[\"\'\$\`\\!]* ]] || printf -v line %q "$line"
        COMPREPLY+=("$line")
    done < <(vstpreset __complete "${COMP_WORDS[@]:1:COMP_CWORD-1}" ":${word#[\"\']}" 2>/dev/null)
}
complete -o default -F _vstpreset vstpreset
""",
    "zsh": r"""
# Tab completion for vstpreset
_vstpreset() {
    local line
    local -a found
    vstpreset __complete "${(@Q)words[2,CURRENT-1]}" ":${(Q)PREFIX}" 2>/dev/null |
        while IFS= read -r line; do
            found+=("${${${line//\\/\\\\}//:/\\:}/$'\t'/:}")
        done
    _describe vstpreset found -M 'm:{a-zA-Z}={A-Za-z}' || _files
}
(( $+functions[compdef] )) || { autoload -Uz compinit && compinit }
compdef _vstpreset vstpreset
""",
    "fish": r"""
# Tab completion for vstpreset
function __vstpreset_complete
    set -l words (commandline -opc)
    set -e words[1]
    set -l word (commandline -ct | string unescape)
    set -g __vstpreset_found (vstpreset __complete $words ":$word" 2>/dev/null)
    set -q __vstpreset_found[1]
end
complete -c vstpreset -f -n __vstpreset_complete -a '$__vstpreset_found'
""",
    "powershell": r"""
# Tab completion for vstpreset
Register-ArgumentCompleter -Native -CommandName vstpreset -ScriptBlock {
    param($word, $command, $cursor)
    $before = @($command.CommandElements | Select-Object -Skip 1 |
        Where-Object { $_.Extent.EndOffset -lt $cursor } |
        ForEach-Object { $_.Extent.Text.Trim('"', "'") })
    vstpreset __complete @before (':' + $word.Trim('"', "'")) 2>$null | ForEach-Object {
        $name, $meaning = $_ -split "`t", 2
        if (-not $meaning) { $meaning = $name }
        $text = $name
        if ($name -notmatch '^[\w=-]+$') {
            $text = "'" + ($name -replace '[''\u2018-\u201b]', '$0$0') + "'"
        }
        [System.Management.Automation.CompletionResult]::new(
            $text, $name, 'ParameterValue', $meaning)
    }
}
""",
}


def command(
    shell: Annotated[
        str, typer.Argument(metavar="|".join(_SCRIPTS), help="The shell that you use.")
    ],
) -> None:
    """This prints a short script. Add it once to your shell's start-up file, as the examples show,
    and then open a new terminal.
    """
    if shell not in _SCRIPTS:
        raise UsageError(f"there is no script for {shell!r}; choose one of {', '.join(_SCRIPTS)}")
    # As bytes, since bash on Windows cannot read Windows' line endings.
    sys.stdout.buffer.write(_SCRIPTS[shell].encode("ascii"))
