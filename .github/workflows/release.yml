# A tag builds and tests the addon on each platform, then publishes one package that holds them all.
name: Release

on:
  push:
    tags: ['v*']
  workflow_dispatch:

permissions:
  contents: read

jobs:
  linux:
    strategy:
      fail-fast: false
      matrix:
        # The glibc builds use the oldest glibc that Node 20 supports, so that they load wherever Node does.
        include:
          - { name: x64-glibc, runner: ubuntu-24.04, image: 'quay.io/pypa/manylinux_2_28_x86_64' }
          - { name: arm64-glibc, runner: ubuntu-24.04-arm, image: 'quay.io/pypa/manylinux_2_28_aarch64' }
          - { name: x64-musl, runner: ubuntu-24.04, image: 'node:20-alpine' }
          - { name: arm64-musl, runner: ubuntu-24.04-arm, image: 'node:20-alpine' }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 20 }
      - name: Build and test in the container
        run: |
          docker run --rm -v "$PWD:/source" -w /source -v "$(dirname "$(dirname "$(which node)")"):/host-node:ro" \
            ${{ matrix.image }} sh -ec '
              if command -v apk; then apk add --no-cache cmake g++ make; else PATH="/host-node/bin:$PATH"; fi
              npm test
              npm run prebuilds'
      - uses: actions/upload-artifact@v4
        with: { name: 'linux-${{ matrix.name }}', path: prebuilds, if-no-files-found: error }

  desktop:
    strategy:
      fail-fast: false
      matrix:
        runner: [macos-15, macos-15-intel, windows-2022]
    runs-on: ${{ matrix.runner }}
    env:
      MACOSX_DEPLOYMENT_TARGET: '11.0'
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 20 }
      - run: npm run build
      # The other tests send POSIX signals.
      - run: npx vitest run test/lib test/polyhedron test/quadratic test/semidefinite --exclude '**/stopping.test.js'
      - run: npm run prebuilds
      - uses: actions/upload-artifact@v4
        with: { name: '${{ matrix.runner }}', path: prebuilds, if-no-files-found: error }

  publish:
    needs: [linux, desktop]
    runs-on: ubuntu-24.04
    permissions:
      contents: read
      id-token: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 24 }
      - uses: actions/download-artifact@v4
        with: { path: prebuilds, merge-multiple: true }
      - run: npm ci --ignore-scripts && npm run prepare
      # Without scripts, since prepack would replace a portable binary with one for this runner.
      - run: npm pack --ignore-scripts && npx publint run --strict polycone-*.tgz
      - uses: actions/upload-artifact@v4
        with: { name: package, path: 'polycone-*.tgz' }
      # By npm's trusted publishing, which needs no token.
      - if: startsWith(github.ref, 'refs/tags/v')
        run: npm publish ./polycone-*.tgz --provenance
