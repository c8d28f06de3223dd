"""What the Start menu runs, with pythonw.exe and so with no console."""

import ctypes
import io
import sys

if __name__ == "__main__":  # the capture process imports this file too
    sys.stdout = sys.stderr = io.StringIO()  # not NUL, which passes for a terminal
    if sys.platform == "win32":  # else the taskbar shows Python's icon
        ctypes.windll.shell32.SetCurrentProcessExplicitAppUserModelID("Kinecog")
    from app.cli import main

    try:
        main()
    except SystemExit as ending:
        # A refusal that came before there was a window to show it in.
        if (
            sys.platform == "win32"
            and isinstance(ending.code, str)
            and "app.ui.shell.launch" not in sys.modules
        ):
            ctypes.windll.user32.MessageBoxW(None, ending.code, "Kinecog", 0x10)
        raise
