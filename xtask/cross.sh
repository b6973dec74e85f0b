#!/usr/bin/env bash
# Checks the other systems from Debian. Too slow for the default CI run; docs/building.md lists the
# packages that it needs.
#
#   windows          packages, then tests the command, the plugin and its editor under wine
#   editor [FILTER]  only the editor, at 100% and 150%; screenshots go to the target folder
#   macos            runs clippy on the command, the plugin and their tests
set -euo pipefail
cd "$(dirname "$0")/.."

target=x86_64-pc-windows-gnu
folder=${CROSS_TARGET_DIR:-$PWD/target/cross}
# These builds are for checking, not for shipping.
export CARGO_PROFILE_RELEASE_OPT_LEVEL=0

# Debian's toolchain comes with the standard library's source, so it can build for any target.
use_debian_toolchain() {
    export PATH="/usr/bin:$PATH" CARGO=/usr/bin/cargo RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1
    export CARGO_TARGET_DIR="$folder"
    # One standard library and one set of features, so that tests and packages share their crates.
    export CARGO_UNSTABLE_BUILD_STD=std,panic_unwind,test
    export CARGO_UNSTABLE_FEATURE_UNIFICATION=true CARGO_RESOLVER_FEATURE_UNIFICATION=workspace
}

prepare_wine() {
    # The overrides keep wine from downloading Mono and Gecko.
    export WINEPREFIX="$CARGO_TARGET_DIR/wine" WINEDLLOVERRIDES="mscoree=;mshtml=" WINEDEBUG=-all
    # The screenshots rely on the software renderer.
    export LIBGL_ALWAYS_SOFTWARE=1
    export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine
    mkdir -p "$CARGO_TARGET_DIR"
    [ -d "$WINEPREFIX" ] || wineboot --init
    # Wine links this to the user's own documents, where the editor would leave its MIDI files.
    find "$WINEPREFIX"/drive_c/users -maxdepth 2 -type l -name Documents \
        -exec rm {} \; -exec mkdir {} \;
    # Rust's standard library needs this one function, which wine 8 lacks.
    x86_64-w64-mingw32-gcc -shared -x c - -ladvapi32 \
        -o "$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll" <<'C'
#include <windows.h>
BOOLEAN NTAPI SystemFunction036(PVOID, ULONG);
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T count) {
    return SystemFunction036(bytes, count);
}
C
}

windows() {
    cargo build --release --package xtask --target-dir "$folder/host"
    use_debian_toolchain
    "$folder/host/release/xtask" package --target $target
    prepare_wine
    wine "$CARGO_TARGET_DIR/$target/release/concord.exe" analyze assets/demo.ogg
    # Unoptimised, the whole suites are too slow. These are the parts that meet the system.
    # The plugin needs a display even with no editor, for its hidden message window.
    xvfb-run -a cargo test --release --target $target --package concord-cli --package concord-tests \
        --test command --test hosts --no-fail-fast -- \
        batch:: scores:: any_name a_truncated_file a_file_that_gives_no_audio a_model_file \
        the_built_clap a_mono_vst3_track bit_for_bit everything_comes_back state_of_version_1 \
        markers_are_named
    test_editor
}

editor() {
    use_debian_toolchain
    prepare_wine
    test_editor "$@"
}

test_editor() {
    local run test=(cargo test --release --target "$target" --package concord-tests --test wine)
    "${test[@]}" --no-run
    # Without this, wine decides for the host whose scaling it follows.
    set_desktop DpiScalingVer 4096
    for run in 100-system 150-system 150-monitor; do
        export CONCORD_SCALE=${run%-*} CONCORD_HOST_FOLLOWS=${run#*-}
        export CONCORD_SCREENSHOTS="$CARGO_TARGET_DIR/screenshots/$run"
        mkdir -p "$CONCORD_SCREENSHOTS"
        set_desktop LogPixels $((96 * CONCORD_SCALE / 100))
        # Scaling and display are read as wine starts.
        wineserver --wait
        echo "The editor at $run, with screenshots in $CONCORD_SCREENSHOTS"
        xvfb-run -a -s "-screen 0 1920x1080x24" "${test[@]}" -- --ignored --test-threads 1 "$@"
    done
}

set_desktop() {
    wine reg add 'HKCU\Control Panel\Desktop' /v "$1" /t REG_DWORD /d "$2" /f
}

macos() {
    use_debian_toolchain
    # By its path, since cargo looks for subcommands among rustup's first.
    /usr/bin/cargo-clippy clippy --release --target aarch64-apple-darwin --all-targets \
        --package concord-cli --package concord-plugin --package concord-tests -- -D warnings
}

case "${1:-}" in
windows | editor | macos) "$@" ;;
*) echo "usage: xtask/cross.sh windows|editor|macos" >&2 && exit 2 ;;
esac
