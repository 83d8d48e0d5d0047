import tsModules from "eslint-plugin-ts-modules";

export default [...tsModules.configs.recommended, { rules: { "ts-modules/no-default-export": "error" } }];
