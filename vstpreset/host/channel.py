"""Messages between the parent and a worker. Both run the same code, so they are pickles."""

import functools
import pickle
from collections.abc import Callable
from typing import IO

from vstpreset.format import ClassId, Vst3Preset

_class_id = functools.lru_cache(maxsize=64)(ClassId)


def _rebuild(class_id: str, chunks: list[tuple[str, bytes]], name: str) -> Vst3Preset:
    return Vst3Preset.from_chunks(_class_id(class_id), chunks, name)


def _reduce(preset: Vst3Preset) -> tuple[Callable[..., Vst3Preset], tuple[object, ...]]:
    chunks = [(chunk.id, chunk.payload) for chunk in preset.chunks]
    return _rebuild, (str(preset.class_id), chunks, preset.name)


class _Pickler(pickle.Pickler):
    # As it stands, a preset also carries its file's bytes, and every class in it is looked up.
    dispatch_table = {Vst3Preset: _reduce}  # noqa: RUF012


def send(message: object, pipe: IO[bytes]) -> None:
    _Pickler(pipe, pickle.HIGHEST_PROTOCOL).dump(message)
    pipe.flush()


receive = pickle.load
