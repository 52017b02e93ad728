import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

export default [
  js.configs.recommended,
  ...typescript.configs.recommended,
  { files: ["public/**"], languageOptions: { globals: globals.browser } },
  { files: ["app/snippets/**", "bench/**"], languageOptions: { globals: globals.node } },
  // Playwright reads a fixture's needs from its first parameter, which must be a pattern even if empty.
  { files: ["end2end/**"], rules: { "no-empty-pattern": ["error", { allowObjectPatternsAsParameters: true }] } },
];
