@echo off
rem Opens the page in the browser. The work goes on while this window is open.
title rusmarc
if not exist "%~dp0python\python.exe" (
    chcp 866 >nul
    echo Сначала распакуйте весь архив: правая кнопка мыши, "Извлечь все". См. README.txt.
    echo Unpack the whole archive first. See README.txt.
    pause
    exit /b 2
)
"%~dp0python\python.exe" -m rusmarc serve %*
if errorlevel 1 if not errorlevel 130 pause
