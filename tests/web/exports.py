"""The text of any answer, whatever kind of file it is."""

import io
import json
import zipfile

from pypdf import PdfReader


def text_in(answer):
    return "\n".join([*answer.headers.values(), text_of(answer.body)])


def text_of(data):
    if data.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return "\n".join(text_of(archive.read(name)) for name in archive.namelist())
    if data.startswith(b"%PDF"):
        return "\n".join(page.extract_text() for page in PdfReader(io.BytesIO(data)).pages)
    try:
        return json.dumps(json.loads(data), ensure_ascii=False)
    except ValueError:
        return data.decode("utf-8", "replace") + data.decode("cp1251", "replace")
