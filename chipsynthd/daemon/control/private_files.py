"""Files that only this user can open, and a lock on them that ends with its process.

Windows needs them. The other half lets the tests run the same transport on any system.
"""

import errno
import os
import sys
from io import FileIO
from pathlib import Path

if sys.platform == "win32":
    import ctypes
    import msvcrt
    from ctypes import byref, wintypes

    _kernel = ctypes.WinDLL("kernel32", use_last_error=True)
    _security = ctypes.WinDLL("advapi32", use_last_error=True)
    _kernel.CreateFileW.restype = wintypes.HANDLE

    _THIS_PROCESS = _NO_HANDLE = wintypes.HANDLE(-1)
    _GENERIC_READ, _GENERIC_WRITE, _SHARE_READ_WRITE, _CREATE_NEW = 1 << 31, 1 << 30, 3, 1
    _TOKEN_QUERY, _TOKEN_USER, _FILE_OBJECT, _OWNER, _SDDL_REVISION = 8, 1, 1, 1, 1
    _PERSISTENT_ACLS = 8
    _LOCKED_BYTE = 1 << 30  # far past the end, as a locked byte cannot be read

    class _Attributes(ctypes.Structure):
        _fields_ = (
            ("size", wintypes.DWORD),
            ("descriptor", wintypes.LPVOID),
            ("is_inherited", wintypes.BOOL),
        )

    def _check(succeeded: int) -> None:
        if not succeeded:
            raise ctypes.WinError(ctypes.get_last_error())

    def _handle(file: FileIO) -> wintypes.HANDLE:
        return wintypes.HANDLE(msvcrt.get_osfhandle(file.fileno()))

    def _sid_text(sid: wintypes.LPVOID) -> str:
        text = wintypes.LPWSTR()
        _check(_security.ConvertSidToStringSidW(sid, byref(text)))
        try:
            return str(text.value)
        finally:
            _kernel.LocalFree(text)

    def _this_user() -> str:
        token, size = wintypes.HANDLE(), wintypes.DWORD()
        user = ctypes.create_string_buffer(256)  # it starts with a pointer to the SID
        _check(_security.OpenProcessToken(_THIS_PROCESS, _TOKEN_QUERY, byref(token)))
        try:
            _check(_security.GetTokenInformation(token, _TOKEN_USER, user, len(user), byref(size)))
        finally:
            _kernel.CloseHandle(token)
        return _sid_text(wintypes.LPVOID.from_buffer(user))

    def create(path: Path) -> FileIO:
        """It inherits no rights from its folder. Raises `FileExistsError`."""
        user, descriptor = _this_user(), wintypes.LPVOID()
        parse = _security.ConvertStringSecurityDescriptorToSecurityDescriptorW
        _check(parse(f"O:{user}D:P(A;;FA;;;{user})", _SDDL_REVISION, byref(descriptor), None))
        rights = byref(_Attributes(ctypes.sizeof(_Attributes), descriptor, False))
        access = wintypes.DWORD(_GENERIC_READ | _GENERIC_WRITE)
        try:
            handle = _kernel.CreateFileW(
                str(path), access, _SHARE_READ_WRITE, rights, _CREATE_NEW, 0, None
            )
            _check(handle != _NO_HANDLE.value)
        finally:
            _kernel.LocalFree(descriptor)
        return FileIO(msvcrt.open_osfhandle(handle, os.O_NOINHERIT), "r+")

    def is_ours(file: FileIO) -> bool:
        """Never on a disk that keeps no rights, such as a FAT one."""
        flags, owner, descriptor = wintypes.DWORD(), wintypes.LPVOID(), wintypes.LPVOID()
        describe_disk = _kernel.GetVolumeInformationByHandleW
        _check(describe_disk(_handle(file), None, 0, None, None, byref(flags), None, 0))
        if not flags.value & _PERSISTENT_ACLS:
            return False
        if code := _security.GetSecurityInfo(
            _handle(file), _FILE_OBJECT, _OWNER, byref(owner), None, None, None, byref(descriptor)
        ):
            raise ctypes.WinError(code)
        try:
            return _sid_text(owner) == _this_user()
        finally:
            _kernel.LocalFree(descriptor)

    def _set_lock(file: FileIO, held: bool) -> None:
        file.seek(_LOCKED_BYTE)
        try:
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK if held else msvcrt.LK_UNLCK, 1)
        finally:
            file.seek(0)

else:
    import fcntl

    def create(path: Path) -> FileIO:
        return FileIO(os.open(path, os.O_RDWR | os.O_CREAT | os.O_EXCL, 0o600), "r+")

    def is_ours(file: FileIO) -> bool:
        return os.fstat(file.fileno()).st_uid == os.getuid()

    def _set_lock(file: FileIO, held: bool) -> None:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB if held else fcntl.LOCK_UN)


def try_lock(file: FileIO) -> bool:
    try:
        _set_lock(file, True)
    except OSError as error:
        if error.errno not in (errno.EACCES, errno.EAGAIN):
            raise
        return False
    return True


def is_locked(file: FileIO) -> bool:
    """Asking takes the lock for a moment, so whoever wants it must try more than once."""
    if not try_lock(file):
        return True
    _set_lock(file, False)
    return False
