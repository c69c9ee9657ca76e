"""XML that is written back as it was read.

Excel lists namespace prefixes by name in mc:Ignorable, and ElementTree's own parser renames or drops them, which
Excel then takes for damage. So prefixes stay part of the tags here.
"""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, SubElement, TreeBuilder, tostring
from xml.parsers import expat

_ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def parse(content: bytes) -> Element:
    builder = TreeBuilder()
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = builder.start
    parser.EndElementHandler = builder.end
    parser.CharacterDataHandler = builder.data
    parser.StartDoctypeDeclHandler = _refuse_doctype
    try:
        parser.Parse(content, True)
    except expat.ExpatError as error:
        raise ValueError(str(error)) from error
    return builder.close()


def serialise(root: Element) -> bytes:
    return b'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n' + tostring(root, "unicode").encode()


def name(element: Element) -> str:
    return element.tag.rpartition(":")[2]


def children(parent: Element, *path: str) -> list[Element]:
    """The elements at the end of a path of names."""
    found = [parent]
    for step in path:
        found = [element for above in found for element in above if name(element) == step]
    return found


def child(parent: Element, wanted: str) -> Element | None:
    for element in parent:
        if name(element) == wanted:
            return element
    return None


def descendants(root: Element, *wanted: str) -> Iterator[Element]:
    return (element for element in root.iter() if name(element) in wanted)


def add(parent: Element, tag: str, text: str | None = None, **attributes: str) -> Element:
    """Append an element in its parent's namespace."""
    element = SubElement(parent, parent.tag.removesuffix(name(parent)) + tag, attributes)
    element.text = text
    return element


def remove(parent: Element, *unwanted: str) -> None:
    parent[:] = [element for element in parent if name(element) not in unwanted]


def keep(parent: Element, *wanted: str) -> None:
    parent[:] = [element for element in parent if name(element) in wanted]


def unescape(text: str) -> str:
    """Undo the _x000D_ notation for characters that XML cannot hold."""
    if "_x" not in text:
        return text
    plain = _ESCAPED.sub(lambda match: chr(int(match[1], 16)), text)
    return plain.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def escape(text: str) -> str:
    return _UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def _refuse_doctype(*_: object) -> None:
    # No workbook has one, and its entities could expand without bound or name other files.
    raise ValueError("it declares a document type")
