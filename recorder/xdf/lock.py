"""A lock on the recording itself, so that no repair touches a file that is still being written.

The system drops it when the holder dies, and readers never notice it. (filelock would truncate the file.)
"""

import errno
import os
import sys

_FAR_BYTE = 1 << 40  # Windows locks keep readers out, so lock a byte that no recording reaches


def claim(descriptor: int) -> bool:
    """Lock an open file until it is closed. False if another holds it; True too where the disk has no locks."""
    try:
        if sys.platform == "win32":
            import msvcrt

            position = os.lseek(descriptor, 0, os.SEEK_CUR)
            os.lseek(descriptor, _FAR_BYTE, os.SEEK_SET)
            try:
                msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
            finally:
                os.lseek(descriptor, position, os.SEEK_SET)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno not in (errno.EAGAIN, errno.EACCES)
    return True
