#!/usr/bin/env node
// The bundle starts several times faster. It has its own copy of every class, though, so it serves
// only commands that load no module of the user's, which would import the other copy.
const QUICK_COMMANDS = [
  'init',
  'scan',
  'read',
  'dump',
  'list',
  'i2c',
  'spi',
  'flash',
  'eeprom',
  'mcu',
  'trace',
  'emulate',
];

const args = process.argv.slice(2);
const quick =
  QUICK_COMMANDS.includes(args[0] ?? '') && !args.some((arg) => arg.startsWith('--use'));
const { main } = (await import(
  quick ? './bundled-main.js' : './main.js'
)) as typeof import('./main.js');
await main(args);
