# The queue on Redis, the report in Chromium, and the package as users install it.
CMAKE_BUILD_PARALLEL_LEVEL=$(nproc) npm run test:system
