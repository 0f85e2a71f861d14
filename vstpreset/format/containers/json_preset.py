from vstpreset.format.source import Source


def recognises(source: Source) -> bool:
    return False
