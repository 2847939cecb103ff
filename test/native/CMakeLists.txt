# The addon for .ci/sanitizers.sh: instrumented, with allocations that can be made to fail.
cmake_minimum_required(VERSION 3.18)
project(sanitized C CXX)
get_filename_component(ROOT ../.. ABSOLUTE)

set(SANITIZE "address,undefined,float-cast-overflow" CACHE STRING "What follows -fsanitize=")
add_compile_options(-g1 -fno-omit-frame-pointer -fsanitize=${SANITIZE} -fno-sanitize-recover=all
                    $<$<COMPILE_LANGUAGE:C>:-O1>)
add_link_options(-fsanitize=${SANITIZE})
set(CMAKE_JS_INC ${ROOT}/node_modules/node-api-headers/include ${ROOT}/node_modules/node-addon-api)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/build/Release)
add_subdirectory(${ROOT} addon)

target_sources(polycone PRIVATE faults.cc)
target_precompile_headers(polycone PRIVATE <napi.h>)
target_link_options(polycone PRIVATE LINKER:--wrap=calloc,--wrap=free,--wrap=_Znwm,--wrap=pthread_create)

# The AVX-512 path is compiled for AVX2, and offered wherever that is.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  file(GLOB AVX512_SOURCES CONFIGURE_DEPENDS ${ROOT}/native/*/*_avx512.c)
  set_source_files_properties(${AVX512_SOURCES} DIRECTORY ${ROOT} PROPERTIES
                              COMPILE_OPTIONS "-mavx2;-mfma;-Wno-psabi;-I${CMAKE_CURRENT_SOURCE_DIR}/avx512")
  set_source_files_properties(${ROOT}/native/runtime/dispatch.c DIRECTORY ${ROOT} PROPERTIES
                              COMPILE_OPTIONS "-D__builtin_cpu_supports(feature)=__builtin_cpu_supports(\"avx2\")")
endif()
