@echo off
rem Installs DCT2net for GIMP, from the folders beside this file, for the current user.
rem Usage: install.cmd [--uninstall]
setlocal
set "here=%~dp0"
set "gegl=%LOCALAPPDATA%\gegl-0.4"
set "option=%~1"
set found=
set failed=

if not exist "%here%plug-ins\dct2net\dct2net.exe" (
  echo Unpack the whole zip first, and run install.cmd from there.
  goto fail
)
for /d %%v in ("%APPDATA%\GIMP\3.*") do call :gimp "%%~nxv"
if not defined found (
  echo GIMP 3 was not found. Start it once, so that it makes its folder, and run this again.
  goto fail
)
call :part "%here%gegl\dct2net" "%gegl%\plug-ins\dct2net"
call :part "%here%gegl-runtime\dct2net" "%gegl%\dct2net"
if defined failed (
  echo Some files could not be replaced. Close GIMP, and run this again.
  goto fail
)
if not "%option%"=="--uninstall" echo Restart GIMP, and look under Filters, Enhance.
pause
exit /b 0

:fail
pause
exit /b 1

:gimp
set found=yes
set "folder=%APPDATA%\GIMP\%~1"
call :part "%here%plug-ins\dct2net" "%folder%\plug-ins\dct2net"
if exist "%folder%\scripts\dct2net-batch.scm" del "%folder%\scripts\dct2net-batch.scm"
if not "%option%"=="--uninstall" xcopy "%here%scripts" "%folder%\scripts" /i /q /y >nul
exit /b

:part
if exist "%~2" rmdir /s /q "%~2"
if exist "%~2" set failed=yes
if "%option%"=="--uninstall" exit /b
if not exist "%~1" exit /b
xcopy "%~1" "%~2" /e /i /q /y >nul
if errorlevel 1 (set failed=yes) else echo Installed "%~2"
exit /b
