// The package as users get it, installed outside the checkout.
import { execFileSync, spawnSync } from 'node:child_process';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, it } from 'vitest';
import { scratchFiles } from '../support/helpers.js';

const scratch = scratchFiles();
const { name, version } = JSON.parse(readFileSync('package.json', 'utf8'));
const tarball = scratch(`${name}-${version}.tgz`);
const INSTALL = ['install', '--prefer-offline', '--no-audit', '--no-fund'];
const LONG = 900_000;

// What npm tells its scripts about this checkout must not reach another project.
const outside = Object.fromEntries(
  Object.entries(process.env).filter(([key]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/.test(key)),
);
outside.PATH = process.env.PATH.split(':')
  .filter((folder) => !folder.includes('node_modules'))
  .join(':');
const withoutCompiler = { ...outside, PATH: scratch('bin') };

function succeed(command, args, cwd, env = outside) {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: 'utf8' });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

function newProject(folder) {
  mkdirSync(scratch(folder));
  scratch(`${folder}/package.json`, '{ "private": true }');
  return scratch(folder);
}

function expectToSolve(project, env) {
  const args = ['solve', resolve('examples/portfolio.qps'), '--json', '--report', 'report.html'];
  expect(JSON.parse(succeed('node_modules/.bin/polycone', args, project, env)).status).toBe('optimal');
}

beforeAll(() => {
  succeed('npm', ['pack', '--pack-destination', scratch('')], '.');
  succeed('npm', ['run', 'build'], '.');
  mkdirSync(scratch('bin'));
  for (const tool of ['node', 'npm', 'sh'])
    symlinkSync(execFileSync('which', [tool], { encoding: 'utf8' }).trim(), scratch(`bin/${tool}`));
}, LONG);

it('is small, and passes publint and are-the-types-wrong', () => {
  expect(statSync(tarball).size).toBeLessThan(5e6);
  succeed('npx', ['publint', 'run', '--strict', tarball], '.');
  succeed('npx', ['attw', '--no-definitely-typed', '--profile', 'node16', tarball], '.');
});

it('installs with no compiler, and serves import and require, with types', () => {
  const project = newProject('plain');
  succeed('npm', [...INSTALL, tarball, '@types/node@20'], project, withoutCompiler);
  expect(readdirSync(join(project, 'node_modules'))).not.toContain('bullmq');
  expectToSolve(project, withoutCompiler);
  for (const extension of ['mts', 'cts'])
    copyFileSync('test/system/consumer/uses.ts', join(project, `uses.${extension}`));
  const flags = ['--strict', '--module', 'node16', '--target', 'es2022', '--types', 'node'];
  succeed(resolve('node_modules/.bin/tsc'), [...flags, 'uses.mts', 'uses.cts'], project);
  for (const file of ['uses.mjs', 'uses.cjs'])
    expect(succeed('node', [file], project, withoutCompiler)).toBe('3 3\n');
});

it('runs after --ignore-scripts, and says what to install where something is missing', () => {
  const project = newProject('no-scripts');
  const failure = (command, ...args) =>
    spawnSync(command, args, { cwd: project, env: withoutCompiler, encoding: 'utf8' }).stderr;
  succeed('npm', [...INSTALL, '--ignore-scripts', tarball], project, withoutCompiler);
  expectToSolve(project, withoutCompiler);
  // The packages are looked for before any connection is tried.
  expect(failure('node_modules/.bin/polycone', 'worker', '--redis', 'redis://127.0.0.1:0')).toMatch(
    /npm install bullmq ioredis/,
  );

  const prebuilds = join(project, 'node_modules/polycone/prebuilds');
  for (const file of readdirSync(prebuilds, { recursive: true }))
    if (file.endsWith('.node')) writeFileSync(join(prebuilds, file), 'not a binary');
  expect(failure('node', '-e', 'require("polycone")')).toMatch(/Install CMake and a C\+\+ compiler/);
  rmSync(prebuilds, { recursive: true });
  expect(failure('npm', 'rebuild', 'polycone')).toMatch(/Install CMake and a C\+\+ compiler \(apt-get/);
});

it('installs from a git URL, and builds', { timeout: LONG }, () => {
  const project = newProject('from-git');
  const commit = succeed('git', ['rev-parse', 'HEAD'], '.').trim();
  succeed('npm', [...INSTALL, `git+${pathToFileURL('.').href}#${commit}`], project);
  expect(existsSync(join(project, 'node_modules/polycone/build/Release/polycone.node'))).toBe(true);
  expectToSolve(project);
});
