"""Whether Linux can hold a point cloud until it is read."""

from pathlib import Path

_DEFAULT_SIZE = Path("/proc/sys/net/core/rmem_default")
_OVERHEAD = 2  # bytes of a socket's buffer for each of a message, as socket(7) reckons
_AMPLE = 16 * 1024 * 1024  # bytes, for the largest cloud that is taken
USUAL_CLOUD = 1_000_000  # bytes of a VLP-16's turn


def buffer_warning(cloud_bytes: int) -> str:
    """Fast DDS takes the system's default size. A cloud comes in one burst, and any lost piece loses it."""
    if not _DEFAULT_SIZE.exists() or _OVERHEAD * cloud_bytes <= int(_DEFAULT_SIZE.read_text()):
        return ""
    return f"Linux drops clouds this large; run `sudo sysctl net.core.rmem_default={_AMPLE}` and start again"
