@echo off
rem On Windows, `make` installs into .venv and then builds. Any arguments go to `hake-omp build`.
rem The first of these versions that is installed is used, unless PYTHON names a python.exe.
setlocal
set "HERE=%~dp0"
set "BIN=%HERE%.venv\Scripts"

if exist "%BIN%\python.exe" goto install
if defined PYTHON "%PYTHON%" -m venv "%HERE%.venv"
for %%v in (3.14 3.13 3.12 3.11) do if not exist "%BIN%\python.exe" py -%%v -m venv "%HERE%.venv" 2> nul
if exist "%BIN%\python.exe" goto install
echo hake-omp needs Python 3.11 to 3.14. 1>&2
echo Install Python 3.14, or name one: set "PYTHON=C:\path\to\python.exe" 1>&2
exit /b 1

:install
rem Both are quick if nothing has changed.
"%BIN%\python.exe" -m pip install --quiet --only-binary :all: --requirement "%HERE%requirements.txt"
if errorlevel 1 exit /b 1
"%BIN%\python.exe" -m pip install --quiet --no-deps --no-build-isolation --editable "%HERE%."
if errorlevel 1 exit /b 1
rem Python 3.11 misreads the path that pip wrote if it has an accent. A relative path has none.
echo ..\..\..\src> "%HERE%.venv\Lib\site-packages\hake_omp_source.pth"
"%BIN%\python.exe" -m hake_omp build %*
