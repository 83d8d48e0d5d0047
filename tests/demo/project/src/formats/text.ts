export const rule = "-".repeat(24);
