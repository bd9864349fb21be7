# Not yet run: no runner has executed this file. Only the Linux x86-64 wheel has been built, by .ci/run.
# It attaches wheels and plain archives to a draft release, and publishes to no package index.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04, platform: linux-x86_64 }
          - { runner: ubuntu-24.04-arm, platform: linux-aarch64 }
          - { runner: macos-15, platform: macos-arm64 }
          - { runner: windows-2025, platform: windows-x86_64 }
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - uses: PyO3/maturin-action@v1
        with:
          args: --release --strip --out dist
          manylinux: 2_28
          before-script-linux: dnf install -y clang-devel
      - name: Install the wheel, and load a store with it
        run: |
          pip install --no-index --find-links dist kindred-rdf
          kindred load --store "$RUNNER_TEMP/db" vocab/sample.ttl
          kindred query --store "$RUNNER_TEMP/db" 'ASK { ?parent k:child ?child }' | grep true
      - name: Pack the same binary as a plain archive
        env:
          ARCHIVE: kindred-${{ matrix.platform }}
        run: |
          python -m zipfile --extract dist/*.whl unpacked
          mkdir "$ARCHIVE"
          cp unpacked/*.data/scripts/kindred* README.md LICENSE-APACHE LICENSE-MIT "$ARCHIVE"
          cp vocab/LICENSE "$ARCHIVE/LICENSE-VOCABULARY"
          chmod +x "$ARCHIVE"/kindred*
          tar -czf "$ARCHIVE.tar.gz" "$ARCHIVE"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.platform }}
          path: |
            dist/*.whl
            kindred-*.tar.gz

  draft:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: gh release create "$GITHUB_REF_NAME" --draft dist/*.whl kindred-*.tar.gz
