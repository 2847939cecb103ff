# Installs what the other steps need from Debian.
missing=()
for pair in cmake:cmake c++:g++ make:make git:git clang-format:clang-format redis-server:redis-server chromium:chromium \
  aarch64-linux-gnu-g++:g++-aarch64-linux-gnu qemu-aarch64:qemu-user x86_64-w64-mingw32-g++:g++-mingw-w64-x86-64-win32; do
  command -v "${pair%%:*}" >/dev/null || missing+=("${pair##*:}")
done
if ((${#missing[@]})); then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" fonts-dejavu-core
fi
