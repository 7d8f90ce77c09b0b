"""Workbooks, which are told apart by what they hold and not by their names."""

import io
import zipfile

from explorer.reading.sources import ods, xlsx
from explorer.reading.tables.grid import MAX_BYTES, Grid, ReadContext
from explorer.runtime.errors import ExplorerError

_MAX_UNPACKED = 8 * MAX_BYTES


def is_workbook(content: bytes) -> bool:
    """Whether the file is an archive, or a flat OpenDocument sheet."""
    flat = content.startswith(b"<?xml") and b"<office:document" in content[:1000]
    return flat or content.startswith(b"PK\x03\x04")


def grid(content: bytes, context: ReadContext) -> Grid:
    """The table in an xlsx or ods file."""
    try:
        if not content.startswith(b"PK"):
            return ods.grid(io.BytesIO(content), context)
        archive = zipfile.ZipFile(io.BytesIO(content))
        if sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED:
            raise ExplorerError(
                f"the workbook unpacks to more than the limit of {_MAX_UNPACKED // 2**20} MB"
            )
        if any(name.endswith(".npy") for name in archive.namelist()):
            raise ExplorerError("an .npz archive is not read: save the matrix with numpy.save")
        if "content.xml" in archive.namelist():
            return ods.grid(archive.open("content.xml"), context)
        return xlsx.grid(content, archive, context)
    except (ExplorerError, KeyboardInterrupt, MemoryError):
        raise
    except ImportError as error:
        raise ExplorerError(f"python-calamine, which reads xlsx, will not load: {error}") from None
    except BaseException:  # a panic in calamine is no Exception
        raise ExplorerError("the file is damaged, or is not an xlsx or ods workbook") from None
