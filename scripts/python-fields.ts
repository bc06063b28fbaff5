// python/nomasim/_fields.py, from the tables and comments of src/strategies/fields.ts.
import { readFileSync } from 'node:fs';
import { CELL_FIELDS, OUTCOME_FIELDS, USER_FIELDS, type Field } from '../src/strategies/fields.js';

const SOURCE = readFileSync(new URL('../src/strategies/fields.ts', import.meta.url), 'utf8');
const TABLES = { CELL_FIELDS, USER_FIELDS, OUTCOME_FIELDS };
const COLUMN_TYPES: Record<string, string> = { float: 'Floats', int: 'Ints' };

const HEAD = `"""The fields of a cell. \`npm run reference\` writes this file from src/strategies/fields.ts, so edit that one."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
`;

function commentOn(table: string, key: string): string {
  const comment = new RegExp(`/\\*\\* (.*) \\*/\\n  ${key}:`).exec(SOURCE.slice(SOURCE.indexOf(`const ${table} `)));
  if (!comment) throw new Error(`${table}.${key} needs a comment of one line`);
  return comment[1];
}

function dataclass(name: string, table: keyof typeof TABLES, inColumns: boolean): string {
  const lines = Object.entries<Field<unknown>>(TABLES[table]).flatMap(([key, { python, pythonType }]) => [
    `    #: ${commentOn(table, key)}`,
    `    ${python}: ${inColumns ? COLUMN_TYPES[pythonType] : pythonType}`,
  ]);
  return ['', '@dataclass(eq=False)', `class ${name}:`, ...lines, ''].join('\n');
}

export function pythonFields(): string {
  return [
    HEAD,
    dataclass('CellFields', 'CELL_FIELDS', false),
    dataclass('UserColumns', 'USER_FIELDS', true),
    dataclass('OutcomeFields', 'OUTCOME_FIELDS', false),
    dataclass('OutcomeColumns', 'OUTCOME_FIELDS', true),
  ].join('\n');
}
