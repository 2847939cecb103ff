#include <metis.h>

#include "peer.h"

// separate(starts, neighbours, part, seed). An imbalance of 200 thousandths allows shores of 0.6.
static Napi::Value Separate(const Napi::CallbackInfo &info) {
  static_assert(sizeof(idx_t) == sizeof(int));
  idx_t n = Length(info[2]), size = 0, options[METIS_NOPTIONS];
  METIS_SetDefaultOptions(options);
  options[METIS_OPTION_UFACTOR] = 200;
  options[METIS_OPTION_SEED] = static_cast<idx_t>(Real(info[3]));
  METIS_ComputeVertexSeparator(&n, Ints(info[0]), Ints(info[1]), nullptr, options, &size, Ints(info[2]));
  return Napi::Number::New(info.Env(), size);
}

PEER({"separate", Separate})
