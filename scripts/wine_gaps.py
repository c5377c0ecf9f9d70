"""Fills the gaps of Wine 8. `scripts/wine` installs it as `sitecustomize`; real Windows needs none of it."""

import _winapi
import ctypes
import os
import sys

# Calling either ends the process, and the standard library has other ways.
sys.modules["_wmi"] = None
del _winapi.CopyFile2

# pyserial binds it on import, and calls it only to word an error.
ctypes.WinDLL.CM_MapCrToWin32Err = staticmethod(lambda _, fallback: fallback)

# The first use of the desktop starts Wine's explorer, which would keep a child's pipes open for ever.
ctypes.windll.user32.GetDesktopWindow()

if os.environ.get("QT_QPA_PLATFORM") == "windows":
    from PyQt6.QtGui import QGuiApplication

    # Qt aborts on asking for the accent colour.
    QGuiApplication.setDesktopSettingsAware(False)
