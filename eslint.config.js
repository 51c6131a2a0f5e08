import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

export default defineConfig(
  { ignores: ['dist/', 'build/', 'proto/generated/'] },
  js.configs.recommended,
  {
    files: ['test/**/*.ts', '*.ts'],
    extends: [typescript.configs.recommended],
  },
  {
    files: ['{core,agent,coordinator,deploy,cli}/**/*.{ts,tsx}'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': 'error',
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
    },
  },
  { files: ['coordinator/console/**/*.{ts,tsx}'], extends: [reactHooks.configs.flat.recommended] },
);
