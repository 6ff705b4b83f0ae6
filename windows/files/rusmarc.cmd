@echo off
"%~dp0python\python.exe" -m rusmarc %*
exit /b %errorlevel%
