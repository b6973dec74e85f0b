#!/usr/bin/env bash
# On Debian: builds the Windows command and bundles and tests them under wine, or type-checks the
# macOS code. Too slow for the default CI run; docs/building.md lists the packages that it needs.
set -euo pipefail
cd "$(dirname "$0")/.."

# Debian's toolchain comes with the standard library's source, so it can build for any target.
use_debian_toolchain() {
    export PATH="/usr/bin:$PATH" CARGO=/usr/bin/cargo RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1
    export CARGO_UNSTABLE_BUILD_STD=std,panic_unwind
    export CARGO_TARGET_DIR="${CROSS_TARGET_DIR:-$PWD/target/cross}"
    # One set of features and no optimisation: these builds are for checking, not for shipping.
    export CARGO_UNSTABLE_FEATURE_UNIFICATION=true CARGO_RESOLVER_FEATURE_UNIFICATION=workspace
    export CARGO_PROFILE_RELEASE_OPT_LEVEL=0
}

prepare_wine() {
    # The overrides keep wine from downloading Mono and Gecko.
    export WINEPREFIX="$CARGO_TARGET_DIR/wine" WINEDLLOVERRIDES="mscoree=;mshtml=" WINEDEBUG=-all
    export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine
    [ -d "$WINEPREFIX" ] || wineboot --init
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
    local target=x86_64-pc-windows-gnu
    cargo build --release --package xtask --target-dir target
    use_debian_toolchain
    target/release/xtask package --target $target
    prepare_wine
    wine "$CARGO_TARGET_DIR/$target/release/concord.exe" analyze assets/demo.ogg
    # Unoptimised, the whole suites are too slow. These are the parts that meet the system.
    # The plugin needs a display even with no editor, for its hidden message window.
    xvfb-run -a cargo test --release --target $target --package concord-cli --package concord-tests \
        --test command --test hosts --no-fail-fast -- \
        batch:: scores:: any_name a_truncated_file a_file_that_gives_no_audio a_model_file \
        the_built_clap a_mono_vst3_track bit_for_bit everything_comes_back state_of_version_1 \
        markers_are_named
}

macos() {
    use_debian_toolchain
    cargo check --release --target aarch64-apple-darwin --package concord-cli --package concord-plugin
}

case "${1:-}" in
windows | macos) "$1" ;;
*) echo "usage: xtask/cross.sh windows|macos" >&2 && exit 2 ;;
esac
