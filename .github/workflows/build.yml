name: build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

env:
  CLAP_VALIDATOR: 0.4.1
  MACOSX_DEPLOYMENT_TARGET: "11.0"
  PLUGINVAL: v1.0.4

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # .ci/run is written for Debian 12, whose old C library also suits most distributions.
          - { os: ubuntu-latest, container: "debian:12", pluginval: Linux, display: xvfb-run -a }
          - { os: windows-latest, pluginval: Windows }
          - { os: macos-latest, pluginval: macOS, platform: --universal }
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    timeout-minutes: 120
    steps:
      - name: Prepare Linux for the actions and pluginval
        if: runner.os == 'Linux'
        run: |
          apt-get update
          apt-get install -y --no-install-recommends build-essential ca-certificates curl git unzip zstd \
            xvfb xauth libgl1 libgl1-mesa-dri libglx-mesa0 libasound2 libfreetype6 libfontconfig1 \
            libxcursor1 libxext6 libxinerama1 libxrandr2
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: dtolnay/rust-toolchain@1.95.0
        with:
          components: clippy, rustfmt
      - uses: Swatinem/rust-cache@v2

      - name: Prepare Windows
        if: runner.os == 'Windows'
        run: choco install --no-progress ffmpeg
      - name: Prepare macOS
        if: runner.os == 'macOS'
        run: rustup target add aarch64-apple-darwin x86_64-apple-darwin

      - name: Test and lint on Linux
        if: runner.os == 'Linux'
        run: .ci/run
      - name: Test and lint elsewhere
        if: runner.os != 'Linux'
        run: |
          cargo test --workspace --release --locked
          cargo clippy --workspace --all-targets --release --locked -- -D warnings

      - name: Install the validators
        run: |
          cargo install --locked --git https://github.com/free-audio/clap-validator --tag "$CLAP_VALIDATOR" clap-validator
          cd "$RUNNER_TEMP"
          curl --fail --location --remote-name \
            "https://github.com/Tracktion/pluginval/releases/download/$PLUGINVAL/pluginval_${{ matrix.pluginval }}.zip"
          unzip -q pluginval_*.zip -d pluginval
          echo "$RUNNER_TEMP/pluginval" >> "$GITHUB_PATH"
          echo "$RUNNER_TEMP/pluginval/pluginval.app/Contents/MacOS" >> "$GITHUB_PATH"
      - name: Validate
        run: ${{ matrix.display }} cargo xtask validate
      - name: Validate the Audio Unit
        if: runner.os == 'macOS'
        run: |
          cargo xtask install
          # Listing makes the system register what was just installed.
          auval -a
          auval -strict -v aufx chrd Cncd

      - name: Package
        run: cargo xtask package ${{ matrix.platform }}
      - uses: actions/upload-artifact@v4
        with:
          name: concord-${{ runner.os }}
          path: target/dist/*.zip
          if-no-files-found: error
