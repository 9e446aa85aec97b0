# Builds `tadka`, `tadka-run` and the C library for each system. For a tag, it puts them in a draft of a release.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    name: ${{ matrix.target }}
    runs-on: ${{ matrix.machine }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        include:
          - { target: x86_64-unknown-linux-gnu, machine: ubuntu-22.04 }
          - { target: x86_64-unknown-linux-musl, machine: ubuntu-24.04 }
          - { target: aarch64-unknown-linux-gnu, machine: ubuntu-22.04-arm }
          - { target: aarch64-unknown-linux-musl, machine: ubuntu-24.04-arm }
          - { target: x86_64-pc-windows-msvc, machine: windows-2022 }
          - { target: x86_64-apple-darwin, machine: macos-15-intel }
          - { target: aarch64-apple-darwin, machine: macos-15 }
    env:
      TARGET: ${{ matrix.target }}
      NAME: tadka-${{ matrix.target }}
      RUSTUP_TOOLCHAIN: "1.95"
    steps:
      # The base library is compiled in, so it must have the same bytes on each system.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --target "$TARGET" --no-self-update
      - run: .ci/package "$TARGET" "$NAME"
      - name: Run a kept artifact in both tiers, and an executable
        run: |
          for native in off always; do
            "$NAME/tadka-run" --native "$native" tests/artifacts/1/Logic.tdk | cmp - tests/artifacts/1/Logic.out
          done
          "$NAME/tadka" build --exe --first 1 examples/Queens.curry -o queens
          test "$(./queens)" = "[3,6,2,5,1,4]"
      - if: runner.os != 'Windows'
        run: tar -czf "$NAME.tar.gz" "$NAME"
      - if: runner.os == 'Windows'
        run: 7z a "$NAME.zip" "$NAME"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ env.NAME }}
          path: ${{ env.NAME }}.*
          if-no-files-found: error

  publish:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: sha256sum tadka-* >SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --title "Tadka $GITHUB_REF_NAME" tadka-* SHA256SUMS
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
