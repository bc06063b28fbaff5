import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const SOURCE = ['{src,plugins,bench,scripts}/**/*.ts'];
/** AssemblyScript, whose own compiler checks its types. */
const KERNELS = ['src/**/kernel/*.ts'];

export default defineConfig(
  { ignores: ['dist', 'output', 'bench/build', '.mutants'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: SOURCE,
    ignores: KERNELS,
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
    },
  },
);
