#include <cblas.h>

#include <cmath>
#include <vector>

#include "peer.h"

extern "C" void dsyevd_(const char *job, const char *triangle, const int *n, double *a, const int *lda,
                        double *values, double *work, const int *work_size, int *integers,
                        const int *integer_count, int *info, size_t, size_t);

// The workspace is kept between calls, and is large enough for the blocked routines.
static void Decompose(int n, const double *a, double *values, double *vectors) {
  static std::vector<double> work;
  static std::vector<int> integers;
  int work_size = 2 * n * n + 200 * n + 8192, integer_count = 5 * n + 3, info;
  work.resize(work_size);
  integers.resize(integer_count);
  cblas_dcopy(n * n, a, 1, vectors, 1);
  dsyevd_("V", "L", &n, vectors, &n, values, work.data(), &work_size, integers.data(), &integer_count, &info,
          1, 1);
}

// eigen(n, a, values, vectors)
static Napi::Value Eigen(const Napi::CallbackInfo &info) {
  Decompose(Real(info[0]), Doubles(info[1]), Doubles(info[2]), Doubles(info[3]));
  return {};
}

// project(n, a, values, vectors, out): the lower triangle of the semidefinite part
static Napi::Value Project(const Napi::CallbackInfo &info) {
  int n = Real(info[0]), first = n;
  double *values = Doubles(info[2]), *vectors = Doubles(info[3]);
  Decompose(n, Doubles(info[1]), values, vectors);
  for (; first > 0 && values[first - 1] > 0; first--)
    cblas_dscal(n, std::sqrt(values[first - 1]), vectors + (first - 1) * n, 1);
  cblas_dsyrk(CblasColMajor, CblasLower, CblasNoTrans, n, n - first, 1, vectors + first * n, n, 0,
              Doubles(info[4]), n);
  return {};
}

// multiply(n, a, b, c)
static Napi::Value Multiply(const Napi::CallbackInfo &info) {
  int n = Real(info[0]);
  cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n, n, n, 1, Doubles(info[1]), n, Doubles(info[2]), n,
              0, Doubles(info[3]), n);
  return {};
}

static Napi::Value Core(const Napi::CallbackInfo &info) {
  return Napi::String::New(info.Env(), openblas_get_corename());
}

PEER({"multiply", Multiply}, {"eigen", Eigen}, {"project", Project}, {"core", Core})
