# Defines cross_build FOLDER SYSTEM PROCESSOR PREFIX TARGET: compiles TARGET with the compilers PREFIX-gcc and PREFIX-g++.
cross_build() {
  cmake -S . -B "$1" --log-level=WARNING -DPOLYCONE_WERROR=ON -DCMAKE_BUILD_TYPE=Release \
    -DCMAKE_SYSTEM_NAME="$2" -DCMAKE_SYSTEM_PROCESSOR="$3" -DCMAKE_C_COMPILER="$4-gcc" -DCMAKE_CXX_COMPILER="$4-g++" \
    -DCMAKE_JS_INC="$PWD/node_modules/node-api-headers/include;$PWD/node_modules/node-addon-api" >/dev/null
  cmake --build "$1" --target "$5" --parallel "$(nproc)" >/dev/null
}
