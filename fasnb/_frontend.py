"""What kind of page the kernel serves."""

import os


def under_voila() -> bool:
    """Return whether Voila started this kernel."""
    return os.environ.get("SERVER_SOFTWARE", "").startswith("voila")
