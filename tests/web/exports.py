"""The text of any answer, whatever kind of file it is."""

import io
import json
import zipfile
from functools import lru_cache

import pypdfium2
from defusedxml import ElementTree


def text_in(answer):
    return "\n".join([*answer.headers.values(), text_of(answer.body)])


@lru_cache(maxsize=256)  # the same refusals and the same issued files come again and again
def text_of(data, name=""):
    if data.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return "\n".join(text_of(archive.read(name), name) for name in archive.namelist())
    if data.startswith(b"%PDF"):
        return "\n".join(page.get_textpage().get_text_bounded() for page in pypdfium2.PdfDocument(data))
    if data.startswith((b"<?xml", b"<svg")) or name.endswith(".xml"):
        parts = (
            (*node.attrib.values(), node.text, node.tail) for node in ElementTree.fromstring(data).iter()
        )
        return "\n".join(text for part in parts for text in part if text)
    try:
        return json.dumps(json.loads(data), ensure_ascii=False)
    except ValueError:
        return data.decode("utf-8", "replace") + data.decode("cp1251", "replace")
