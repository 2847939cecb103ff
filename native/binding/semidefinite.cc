#include <algorithm>

#include "binding/addon.h"

extern "C" {
#include "semidefinite/schur.h"
}

namespace polycone {
namespace {

constexpr size_t kMaxEntries = size_t{1} << 30;

struct Blocks : Object {
  Arena arena;
  pc_blocks blocks{};
  pc_schur schur{};
};

int *Copy(Call &call, Arena &arena, size_t count) {
  const int *given = call.integers(count);
  int *copy = PC_TAKE(&arena.held, int, count);
  call.check(copy ? PC_OK : PC_NO_MEMORY);
  return std::copy_n(given, count, copy) - count;
}

double CreateBlocks(Call &call) {
  auto made = std::make_unique<Blocks>();
  pc_blocks &blocks = made->blocks;
  blocks.count = call.count();
  blocks.sizes = Copy(call, made->arena, blocks.count);
  for (int k = 0; k < blocks.count; k++) {
    size_t n = blocks.sizes[k];
    call.require(blocks.sizes[k] > 0 && blocks.entries + n * n <= kMaxEntries,
                 "has a size that is out of range");
    blocks.largest = std::max(blocks.largest, blocks.sizes[k]);
    blocks.entries += n * n;
    blocks.order += n;
  }
  Arena temporary;
  pc_csc a = call.csc(temporary);
  const int *positions = Copy(call, made->arena, a.cols);
  for (int k = 0; k < a.cols; k++)
    call.require(positions[k] > (k ? positions[k - 1] : -1), "does not ascend");
  blocks.work = PC_TAKE(&made->arena.held, double, pc_blocks_work(blocks.largest));
  call.check(pc_schur_create(&made->arena.held, &blocks, &a, positions, &made->schur));
  return call.keep(std::move(made));
}

// A vector may go on past the blocks.
double *Matrices(Call &call, const pc_blocks &blocks) {
  Span<double> given = call.doubles();
  call.require(given.size >= blocks.entries, "is shorter than the blocks");
  return given.data;
}

double FactorBlocks(Call &call) {
  const pc_blocks &blocks = call.object<Blocks>().blocks;
  double *a = Matrices(call, blocks), *l = Matrices(call, blocks), *d = call.doubles(blocks.order);
  bool definite;
  call.check(pc_blocks_factor(call.context(), &blocks, a, l, d, &definite));
  return definite;
}

double Invert(Call &call) {
  const pc_blocks &blocks = call.object<Blocks>().blocks;
  double *l = Matrices(call, blocks), *d = call.doubles(blocks.order), *inverse = Matrices(call, blocks);
  call.check(pc_blocks_invert(call.context(), &blocks, l, d, inverse));
  return 0;
}

double Pencil(Call &call) {
  const pc_blocks &blocks = call.object<Blocks>().blocks;
  double *l = Matrices(call, blocks), *d = call.doubles(blocks.order), *a = Matrices(call, blocks);
  double *v = call.doubles(blocks.order), *out = call.doubles(blocks.order);
  pc_blocks_pencil(call.context(), &blocks, l, d, a, v, out);
  return 0;
}

template <decltype(pc_blocks_add_product) product>
double Product(Call &call) {
  const pc_blocks &blocks = call.object<Blocks>().blocks;
  double *a = Matrices(call, blocks), *b = Matrices(call, blocks), *out = Matrices(call, blocks);
  call.check(product(call.context(), &blocks, a, b, out));
  return 0;
}

double Sample(Call &call) {
  const Blocks &made = call.object<Blocks>();
  double *a = Matrices(call, made.blocks), *b = Matrices(call, made.blocks),
         *out = Matrices(call, made.blocks);
  call.check(pc_schur_sample(call.context(), &made.blocks, &made.schur, a, b, out));
  return 0;
}

double AddSchur(Call &call) {
  const Blocks &made = call.object<Blocks>();
  size_t rows = made.schur.rows;
  double *x = Matrices(call, made.blocks), *z = Matrices(call, made.blocks), *m = call.doubles(rows * rows);
  call.check(pc_schur_add(call.context(), &made.blocks, &made.schur, x, z, m));
  return 0;
}

const Family family([](Exports &exports) {
  exports.add("createBlocks", CreateBlocks);
  exports.add("blocksFactor", FactorBlocks);
  exports.add("blocksInvert", Invert);
  exports.add("blocksPencil", Pencil);
  exports.add("blocksAddProduct", Product<pc_blocks_add_product>);
  exports.add("blocksSymmetricProduct", Product<pc_blocks_symmetric_product>);
  exports.add("blocksSample", Sample);
  exports.add("blocksAddSchur", AddSchur);
});

}  // namespace
}  // namespace polycone
