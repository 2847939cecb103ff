#include "sparse/basis.h"

pc_status pc_basis_create(pc_basis *basis, const pc_csc *a, int room, int updates) {
  if (2.0 * a->rows + updates > INT32_MAX) return PC_TOO_LARGE;
  *basis = (pc_basis){.room = room, .max_count = 2 * a->rows + updates};
  pc_arena *arena = &basis->arena;
  basis->a = (pc_matrix){pc_csc_copy(arena, a), pc_csc_transpose(arena, a)};
  basis->etas = PC_TAKE(arena, pc_eta, basis->max_count);
  basis->index = PC_TAKE(arena, int, room);
  basis->value = PC_TAKE(arena, double, room);
  return arena->failed ? PC_NO_MEMORY : PC_OK;
}

void pc_basis_solve(const pc_basis *basis, double *x) {
  for (const pc_eta *eta = basis->etas, *end = eta + basis->count; eta < end; eta++) {
    if (x[eta->row] == 0) continue;
    double known = x[eta->row] /= eta->pivot;
    for (int p = eta->start; p < eta->end; p++) x[basis->index[p]] -= basis->value[p] * known;
  }
}

void pc_basis_solve_transposed(const pc_basis *basis, double *x) {
  for (int k = basis->count - 1; k >= 0; k--) {
    const pc_eta *eta = &basis->etas[k];
    double rest = x[eta->row];
    for (int p = eta->start; p < eta->end; p++) rest -= basis->value[p] * x[basis->index[p]];
    x[eta->row] = rest / eta->pivot;
  }
}

bool pc_basis_replace(pc_basis *basis, int place, const double *solved) {
  int rows = basis->a.by_column.rows, at = basis->used;
  if (basis->count == basis->max_count || rows > basis->room - at) return false;
  for (int i = 0; i < rows; i++) {
    basis->index[at] = i;
    basis->value[at] = solved[i];
    at += (solved[i] != 0) & (i != place);
  }
  basis->etas[basis->count++] = (pc_eta){place, basis->used, at, solved[place]};
  basis->used = at;
  return true;
}
