# Sourced by the scripts here: our two commands, built when needed unless CONCORD or CONCORD_TRAIN
# names one that is built already.
repo=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")

concord() {
    if [ -n "${CONCORD:-}" ]; then
        "$CONCORD" "$@"
    else
        cargo run --quiet --release --manifest-path "$repo/Cargo.toml" --package concord-cli -- "$@"
    fi
}

train() {
    if [ -n "${CONCORD_TRAIN:-}" ]; then
        "$CONCORD_TRAIN" "$@"
    else
        cargo run --release --manifest-path "$repo/Cargo.toml" --package concord-training -- "$@"
    fi
}
