"""Opening XLSX, ODS and KMZ files in memory. Nothing is extracted to disk."""

import io
import zipfile

from hopscope.errors import InputError
from hopscope.formats.tables.sheet import MAX_EXPANDED_BYTES, MAX_MEMBERS


def open_zip(data: bytes) -> zipfile.ZipFile:
    """Open a zip, and check its declared sizes. zipfile stops at those sizes, so they bound the memory."""
    if data.count(b"PK\1\2") > MAX_MEMBERS:
        raise InputError(f"it holds more than the {MAX_MEMBERS:,} files allowed")
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except Exception:  # zipfile has no one error for damage
        raise InputError("it is a damaged workbook or archive") from None
    if sum(member.file_size for member in archive.infolist()) > MAX_EXPANDED_BYTES:
        raise InputError(f"it expands to more than the {MAX_EXPANDED_BYTES >> 20} MB allowed for a table")
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in archive.infolist()):
        raise InputError("it is compressed by a method other than Deflate")
    return archive


def member_bytes(archive: zipfile.ZipFile, name: str) -> bytes:
    """Read one file of a zip, or raise `InputError`."""
    try:
        with archive.open(name) as file:
            return file.read(archive.getinfo(name).file_size + 1)
    except Exception:
        raise InputError(f"its part {name} is damaged or needs a password") from None
