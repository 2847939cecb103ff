# Compiles the kernels for Windows. Nothing runs them.
source .ci/cross-build.sh
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

cross_build "$work" Windows AMD64 x86_64-w64-mingw32 kernels
echo "The kernels compile for Windows."
