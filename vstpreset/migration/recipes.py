"""A shorter way for the bulk of a migration: thousands of .fxp files of the same few plugins.

The converter decides once for each plugin and framing. The other files only have their state
repacked. Any file that might come out differently is left to the stages, and so is every failure.
"""

from typing import NamedTuple

from vstpreset.format import vst3_layout
from vstpreset.format.class_id import ClassId
from vstpreset.format.framings import UNKNOWN, framing_of_chunk
from vstpreset.format.framings.base import Framing
from vstpreset.format.framings.doubts import UNLIKE_EXAMPLE
from vstpreset.format.framings.outline import Outline
from vstpreset.format.plugin_ref import PluginRef
from vstpreset.format.source import Source
from vstpreset.format.vst2 import Vst2Program
from vstpreset.format.vst2_layout import read_record
from vstpreset.migration.converter import Converter
from vstpreset.migration.delivery import Delivery, mirrored_path, skipped
from vstpreset.migration.options import Options
from vstpreset.migration.sources import SourceFile
from vstpreset.results import Outcome
from vstpreset.system.data import Data
from vstpreset.system.errors import Error
from vstpreset.system.files import read_file
from vstpreset.system.notes import Note
from vstpreset.system.text.file_text import FileText


class _Recipe(NamedTuple):
    class_id: ClassId
    framing: Framing
    outline: Outline | None
    plugin: PluginRef
    info: bytes = b""
    notes: tuple[Note, ...] = ()

    def file_for(self, chunk: Data) -> Data | None:
        """The .vstpreset, or None for a chunk that needs a note or a part of its own."""
        class_id, framing, outline, _, info, _ = self
        state = framing.from_vst2(chunk, False)
        component, controller = framing.to_vst3(state)
        if state.bypassed or not component or controller is not None:
            return None
        if outline and not (component == chunk and outline.resembles(chunk)):
            return None
        return vst3_layout.build_usual(class_id, bytes(component), info)


def suit(options: Options) -> bool:
    """Whether each file of such a run becomes a .vstpreset in the mirrored tree, by itself."""
    is_plain = options.output_format.name == "vstpreset" and not options.from_format
    return is_plain and options.files_are_independent


class Recipes:
    def __init__(self, converter: Converter, delivery: Delivery) -> None:
        self._converter, self._delivery = converter, delivery
        self._recipes: dict[tuple[int, type], _Recipe | None] = {}

    def follow(self, file: SourceFile) -> Outcome | None:
        """The outcome of a file once it is converted and written, or None if it is left."""
        if file.suffix != ".fxp":
            return None
        try:
            program = read_record(content := read_file(file.path, lazy=True))
            name, chunk = program.name, program.chunk
            # A large state stays in its file, and is not worth reading twice to learn from.
            if not (type(program) is Vst2Program and type(chunk) is bytes and chunk):
                return None
            if not (name.isascii() or _is_sure(content)):
                return None
            key = (program.plugin_id, type(framing_of_chunk(chunk, False)))
            recipe = (
                self._recipes[key] if key in self._recipes else self._learn(key, program, chunk)
            )
            if recipe is None or (data := recipe.file_for(chunk)) is None:
                return None
            path = mirrored_path(file.folder, file.stem, ".vstpreset")
            status, remark = self._delivery.save(path, data, file.path)
        except Error:
            return None
        name = name or Source(b"", file.path).name
        notes = (*recipe.notes, remark) if remark else recipe.notes
        if status == "skipped":
            return skipped(file.path, name, path, notes, recipe.plugin)
        return Outcome(file.path, name, path, status, "reframe", "none", notes, None, recipe.plugin)

    def _learn(self, key: tuple[int, type], program: Vst2Program, chunk: Data) -> _Recipe | None:
        """The recipe from what the converter makes of this program, if it gives the same file."""
        plan = self._converter.plan(program)
        assert plan.target
        assert plan.plugin.class_id
        layout = plan.target.layout
        framing = layout.framing or framing_of_chunk(chunk, False) or UNKNOWN
        recipe = _Recipe(plan.plugin.class_id, framing, layout.outline, plan.plugin)
        if recipe.file_for(chunk) is None:
            return None  # the next may be a better example
        preset, _, notes, *_ = self._converter.reframe(program, plan)
        recipe = recipe._replace(info=preset.info.to_bytes(), notes=notes)
        is_general = all(note.code != UNLIKE_EXAMPLE for note in notes)
        is_same = is_general and recipe.file_for(chunk) == preset.to_data()
        self._recipes[key] = recipe if is_same else None
        return self._recipes[key]


def _is_sure(content: Data) -> bool:
    """Whether the program's name is read without a guess at its code page, which needs a note."""
    text = FileText()
    text.watch(read_record, content)
    return not text.guessed
