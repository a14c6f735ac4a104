import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** From the top down. A folder imports only from those below it. */
const LAYERS = ['cli', 'kernel', 'magics', 'automl', 'ml', 'spark', 'display'];
const SPARK_LAYERS = [['api'], ['embedded', 'connect'], ['parser', 'storage'], ['plan']];

function forbid(files, folders) {
  const pattern = {
    regex: `^(\\.\\./)+(${folders.join('|')})/`,
    message: 'A folder imports only from those below it: see docs/architecture.md.',
  };
  return { files: [files], rules: { 'no-restricted-imports': ['error', { patterns: [pattern] }] } };
}

const above = (layer) => LAYERS.slice(0, LAYERS.indexOf(layer));

export default typescript.config(
  { ignores: ['dist', '.venv', '**/*.generated.ts'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['test/**/*.ts', 'bench/**/*.ts'], extends: [typescript.configs.recommended] },
  {
    files: LAYERS.map((layer) => `${layer}/**/*.ts`),
    extends: [typescript.configs.recommended],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/await-thenable': 'error',
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
      eqeqeq: 'error',
    },
  },
  ...LAYERS.slice(1).map((layer) => forbid(`${layer}/**/*.ts`, above(layer))),
  ...SPARK_LAYERS.flatMap((level, depth) =>
    level.map((folder) =>
      forbid(`spark/${folder}/**/*.ts`, [
        ...above('spark'),
        ...SPARK_LAYERS.slice(0, depth).flat(),
        ...(depth === 1 ? level.filter((other) => other !== folder) : []),
      ]),
    ),
  ),
);
