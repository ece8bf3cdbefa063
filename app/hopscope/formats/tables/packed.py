"""A table or pattern that was gzipped, or zipped alone."""

import gzip
import io
import zlib

from hopscope.errors import InputError
from hopscope.formats.tables.sheet import MAX_FILE_BYTES
from hopscope.formats.tables.zipped import member_bytes, open_zip

_TOO_LARGE = f"unpacked, it is larger than the {MAX_FILE_BYTES >> 20} MB allowed for text and tables"


def unpacked(data: bytes) -> bytes:
    """The one file inside, or else the archive as it is: workbooks and KMZ have their own readers."""
    if not data.startswith(b"PK"):
        try:
            with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
                inner = file.read(MAX_FILE_BYTES + 1)
        except (OSError, EOFError, zlib.error):
            raise InputError("it is a truncated or damaged gzip file") from None
        if len(inner) > MAX_FILE_BYTES:
            raise InputError(_TOO_LARGE)
        return inner
    archive = open_zip(data)
    # Folders end in a slash, and macOS adds a ._ twin of each file.
    files = [item for item in archive.infolist() if item.filename.rpartition("/")[2][:1] not in ("", ".")]
    if len(files) != 1 or files[0].filename.lower().endswith((".kml", ".xml")):
        return data
    if files[0].file_size > MAX_FILE_BYTES:
        raise InputError(_TOO_LARGE)
    return member_bytes(archive, files[0].filename)
