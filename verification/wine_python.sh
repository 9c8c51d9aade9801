#!/usr/bin/env bash
# Puts Windows Python 3.11 and the pinned packages in the folder $1, to run under Wine. It needs Debian and micromamba.
set -euo pipefail
mkdir -p "$1"
home=$(cd "$1" && pwd)

if [ ! -x /usr/lib/wine/wine64 ] || ! command -v x86_64-w64-mingw32-ld > /dev/null; then
    apt-get update -qq
    apt-get install -y -qq --no-install-recommends wine wine64 binutils-mingw-w64-x86-64 > /dev/null
fi
micromamba create --quiet --yes --prefix "$home/win" --platform win-64 --channel conda-forge python=3.11 > /dev/null

# pip reads the markers as on Linux, so the two packages that only Windows needs are named.
python3 -m pip install --quiet --no-deps --only-binary :all: --platform win_amd64 --python-version 3.11 --upgrade \
    --target "$home/win/Lib/site-packages" --requirement requirements.txt colorama tzdata 2> "$home/pip.log"

# NumPy needs Python's own C runtime, not Wine's.
cat > "$home/wine" <<END
#!/usr/bin/env bash
export WINEPREFIX="$home/prefix" WINEDEBUG=-all WINEARCH=win64 WINEDLLOVERRIDES="mscoree,mshtml=;winedbg.exe=d;ucrtbase=n,b"
export WINEPATH='Z:${home//\//\\}\\win;Z:${home//\//\\}\\win\\Library\\bin' LC_ALL=C.UTF-8
exec /usr/lib/wine/wine64 "\$@"
END
chmod +x "$home/wine"
"$home/wine" "$home/win/python.exe" -c pass < /dev/null 2>&1 | cat

# Packages that are built with Rust call ProcessPrng, which Wine 8 lacks. This forwards it to the older function.
cd "$home"
printf 'LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n' > prng.def
printf '.text\n.globl DllMain\nDllMain:\n mov $1,%%eax\n ret\n' | x86_64-w64-mingw32-as -o prng.o
x86_64-w64-mingw32-ld --shared --entry DllMain -o prefix/drive_c/windows/system32/bcryptprimitives.dll prng.o prng.def
