# What a fresh clone promises.
CMAKE_BUILD_PARALLEL_LEVEL=$(nproc) npm test
npm start
