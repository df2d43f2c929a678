import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

const folder = (names) => `^(\\.\\./)+(${names})/`;
const NODE = '^node:';
const ELECTRON = '^electron$';

/** The import rules of docs/architecture.md. */
const forbid = (files, message, ...patterns) => ({
  files,
  rules: {
    '@typescript-eslint/no-restricted-imports': [
      'error',
      {
        patterns: patterns.map((pattern) => ({
          message,
          ...(pattern.regex ? pattern : { regex: pattern }),
        })),
      },
    ],
  },
});

export default defineConfig(
  { ignores: ['dist', 'release', '**/build', 'test-results'] },
  js.configs.recommended,
  {
    files: ['**/*.js'],
    languageOptions: { globals: { console: 'readonly', process: 'readonly', URL: 'readonly' } },
  },
  {
    files: ['test/**/*.ts', '*.config.ts'],
    extends: [typescript.configs.recommended],
    rules: { '@typescript-eslint/no-unused-vars': ['error', { ignoreUsingDeclarations: true }] },
  },
  {
    files: ['{core,electron,native,renderer,scripts}/**/*.{ts,tsx}'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'no-restricted-syntax': [
        'error',
        {
          selector: "ImportDeclaration[source.value='zod'] > ImportSpecifier",
          message: 'Import * as z, which lets the bundler leave out what is not used.',
        },
      ],
      '@typescript-eslint/no-confusing-void-expression': 'off',
      '@typescript-eslint/no-meaningless-void-operator': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreUsingDeclarations: true }],
      '@typescript-eslint/restrict-template-expressions': 'off',
    },
  },
  { files: ['renderer/**/*.{ts,tsx}'], extends: [reactHooks.configs.flat.recommended] },
  forbid(
    ['core/**/*.ts'],
    'core is pure.',
    folder('electron|native|renderer'),
    NODE,
    ELECTRON,
    '^(react|three|zustand)',
  ),
  forbid(
    ['native/*.ts'],
    'native imports only the types of core.',
    folder('electron|renderer'),
    ELECTRON,
    {
      regex: folder('core'),
      allowTypeImports: true,
    },
  ),
  forbid(
    ['electron/**/*.ts'],
    'Only main and preload may use Electron.',
    folder('renderer|main|preload'),
    ELECTRON,
  ),
  forbid(
    ['electron/{main,preload}/*.ts'],
    'The renderer is reached by messages.',
    folder('renderer'),
  ),
  forbid(
    ['renderer/**/*.{ts,tsx}'],
    'The renderer imports only core.',
    folder('electron|native'),
    NODE,
    ELECTRON,
  ),
);
