const MAX_TRACKED_FILES = 200;

const warned = new Map<string, string>();

/** Emits `message` once for `file`, however many rules and linted files trigger it. */
export function warnOnce(file: string, message: string): void {
  if (warned.get(file) === message) return;
  if (warned.size >= MAX_TRACKED_FILES) warned.clear();
  warned.set(file, message);
  process.emitWarning(message, "ts-modules");
}

/** Clears the last warning for `file`, so that a recurrence is reported. */
export function clearWarning(file: string): void {
  warned.delete(file);
}
