import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

export default defineConfig(
  globalIgnores(["**/dist"]),
  js.configs.recommended,
  { files: ["**/*.ts"], extends: [typescript.configs.recommended] },
  { files: ["**/*.js"], languageOptions: { globals: globals.node } },
  { files: ["cli/commands/doc/*.js"], languageOptions: { globals: globals.browser } },
  // These tests also send functions to the page.
  { files: ["playground/test/*.js"], languageOptions: { globals: globals.browser } },
);
