"""Whether there is enough memory, asked before a long run and not after it."""

import mmap
import os


def fits_in_memory(size: int) -> bool:
    """Return whether the machine has so many bytes, and this process may reserve them."""
    try:
        mmap.mmap(-1, size).close()
    except (OSError, OverflowError):
        return False
    return os.name != "posix" or size < os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
