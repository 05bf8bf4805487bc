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
if not "%option%"=="--uninstall" if /i "%PROCESSOR_ARCHITECTURE%"=="ARM64" (
  echo This is Windows for ARM. Its GIMP cannot load this plug-in, which is built for x86-64.
  goto fail
)
for /f "delims=" %%v in ('dir /b /ad "%APPDATA%\GIMP\3.*" 2^>nul') do call :gimp "%%v"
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
if not "%option%"=="--uninstall" call :copy "%here%scripts" "%folder%\scripts"
exit /b

:part
if exist "%~2" rmdir /s /q "%~2"
if exist "%~2" set failed=yes
if "%option%"=="--uninstall" exit /b
if not exist "%~1" exit /b
call :copy "%~1" "%~2"
if not defined failed echo Installed "%~2"
exit /b

rem Wine, where this is tested, has no xcopy that takes a name with a space.
:copy
if not exist "%~2" mkdir "%~2"
for /f "delims=" %%f in ('dir /b /a-d "%~1" 2^>nul') do copy /y "%~1\%%f" "%~2\%%f" >nul || set failed=yes
for /f "delims=" %%d in ('dir /b /ad "%~1" 2^>nul') do call :copy "%~1\%%d" "%~2\%%d"
exit /b
