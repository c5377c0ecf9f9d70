@echo off
rem Double-click this file to install bci-app on Windows.
cd /d "%~dp0"
if not exist scripts\install.py goto zipped
rem Where there is no Python, "python" is a stub that only names the Microsoft Store.
py -3 -c "" >nul 2>&1
if not errorlevel 1 goto launcher
python -c "" >nul 2>&1
if not errorlevel 1 goto plain
echo bci-app needs Python. Install it from https://www.python.org/downloads/ and double-click this file again.
goto failed

:zipped
echo Unpack the whole folder first: right-click the zip file, and choose Extract All.
goto failed

:launcher
py -3 scripts\install.py --shortcut
goto ended

:plain
python scripts\install.py --shortcut

:ended
if errorlevel 1 goto failed
pause
exit /b 0

:failed
pause
exit /b 1
